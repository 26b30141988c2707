import { formatNumber } from '@rail/study';
import type { Run } from './run.js';
import type { Trace } from './trace.js';

/** A measurement, and whether it meets the criterion. */
export interface Finding {
  readonly measured: string;
  readonly holds: boolean;
}

/** A statement, and the means to test it. */
export interface Claim {
  readonly statement: string;
  readonly criterion: string;
  /** Whether the start of a run can refute it, as with a bound for all times. Otherwise it needs whole runs. */
  readonly isCumulative?: boolean;
  /** Undefined where the traces end too early to say anything. */
  measure(traces: readonly Trace[]): Finding | undefined;
}

/** A claim, and the runs that it is tested on. */
export interface Check {
  readonly claim: Claim;
  readonly label: string;
  readonly runs: readonly Run[];
}

export const VERDICTS = ['holds', 'does not hold', 'holds so far', 'not judged'] as const;

export type Verdict = (typeof VERDICTS)[number];

export interface Judgement {
  readonly measured: string;
  readonly verdict: Verdict;
}

/** A run that is missing was left out, was interrupted or crashed. */
export type Traces = ReadonlyMap<Run, Trace>;

export function tracesOf(runs: readonly Run[], traces: Traces): Trace[] {
  return runs.flatMap((run) => traces.get(run) ?? []);
}

/** Runs that end early never give "holds". Unless they broke down, they give "does not hold" only if whole runs must. */
export function judge({ claim, runs }: Check, all: Traces): Judgement {
  const traces = tracesOf(runs, all);
  if (traces.length < runs.length) return { measured: 'a run is missing', verdict: 'not judged' };
  const early = traces.filter(({ time, run }) => time < run.end);
  const finding = early.length === 0 || claim.isCumulative ? claim.measure(traces) : undefined;
  if (finding && early.length === 0)
    return { measured: finding.measured, verdict: finding.holds ? 'holds' : 'does not hold' };
  if (finding) {
    const reached = formatNumber(Math.min(...early.map(({ time }) => time)), 3);
    return {
      measured: `${finding.measured} (up to t = ${reached})`,
      verdict: finding.holds ? 'holds so far' : 'does not hold',
    };
  }
  const broken = traces.find(({ breakdown }) => breakdown);
  return broken
    ? { measured: `the run broke down after t = ${formatNumber(broken.time, 3)}`, verdict: 'does not hold' }
    : { measured: 'needs the full run', verdict: 'not judged' };
}

/** The claim, tested on each run alone. */
export function onEach(claim: Claim, runs: readonly Run[]): Check[] {
  return runs.map((run) => ({ claim, label: run.label, runs: [run] }));
}

/** The claim, tested on the runs together. */
export function onAll(claim: Claim, runs: readonly Run[], label = 'all three'): Check {
  return { claim, label, runs };
}
