import { existsSync, mkdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, parse } from 'node:path';
import { combinationsOf, counted, runsOfShard, type Outcome, type PlannedRun } from '@rail/study/internal';
import { listOf } from '../arguments/lists.js';
import type { Shard } from '../arguments/parsers.js';
import type { SolverFlags } from '../arguments/solver-flags.js';
import { onFile } from '../disk/file-errors.js';
import { namesIn } from '../disk/read-file.js';
import { requireAbsent } from '../disk/write-file.js';
import { Failure, Interruption, UsageError } from '../errors.js';
import { loadProblem } from '../solving/problem-source.js';
import { describeDimensions, dimensionsOf } from '../sweep/dimensions.js';
import { execute, type Shortfall, type SweepSetup } from '../sweep/execute.js';
import { gather, TABLE_FILE } from '../sweep/gather.js';
import { planRuns, RUNS_FOLDER } from '../sweep/plan.js';
import { outcomeOf } from '../sweep/results.js';
import { print, printJson, tell } from '../terminal/output.js';

interface SweepFlags extends SolverFlags {
  readonly out?: string;
  readonly jobs?: number;
  readonly shard?: Shard;
  readonly gather?: boolean;
  readonly force?: boolean;
  readonly error: boolean;
  readonly check?: boolean;
  readonly json?: boolean;
}

function openFolder(out: string, flags: SweepFlags): void {
  const runs = join(out, RUNS_FOLDER);
  if (flags.gather && !existsSync(runs))
    throw new UsageError(`${out} holds no sweep to gather. Check --out.`);
  // Shards start at once, and each makes the folder of runs before its table: so look for the table first.
  if (!flags.force && existsSync(join(out, TABLE_FILE)) && !existsSync(runs))
    requireAbsent(join(out, TABLE_FILE));
  onFile('make the folder', runs, () => mkdirSync(runs, { recursive: true }));
}

async function runShare(share: readonly PlannedRun[], setup: SweepSetup): Promise<Shortfall> {
  const valid = share.filter((run) => 'id' in run);
  const refused = share.filter((run) => 'refusal' in run);
  const due = valid.filter((run) => setup.force || outcomeOf(setup.out, run).status !== 'done');
  if (due.length < valid.length) tell(`Skipping ${counted(valid.length - due.length, 'finished run')}.`);
  for (const { label, refusal } of refused) tell(`${label}: failed. ${refusal}`);
  const { failed, locked } = await execute(due, setup);
  return { failed: refused.length + failed, locked };
}

function requireAllMade({ failed, locked }: Shortfall, count: number): void {
  const ofAll = `of ${counted(count, 'run')}`;
  const complaints = [
    failed > 0 && `${failed} ${ofAll} failed.`,
    locked > 0 &&
      `${locked} ${ofAll} could not be made behind another process's lock. Give the same command again once that process has ended, or its lock is deleted.`,
  ].filter(Boolean);
  if (complaints.length > 0) throw new Failure(complaints.join(' '));
}

/** Returns how many are not done. */
function report(out: string, outcomes: readonly Outcome[], json?: boolean): number {
  const [done, failed, pending] = ['done', 'failed', 'pending'].map(
    (wanted) => outcomes.filter(({ status }) => status === wanted).length,
  );
  const ids = new Set(outcomes.map(({ run }) => 'id' in run && run.id));
  const others = namesIn(join(out, RUNS_FOLDER)).filter(
    (name) => !name.startsWith('.') && !ids.has(`${RUNS_FOLDER}/${name}`),
  ).length;
  if (others > 0)
    tell(
      `Kept, but not in the table: ${counted(others, 'run')} with other settings, another problem or another version of rail.`,
    );
  const warned = outcomes.filter(({ summary }) => summary?.warnings.length).length;
  if (warned > 0) tell(`warning: The table has warnings for ${counted(warned, 'run')}.`);
  const table = join(out, TABLE_FILE);
  if (json) printJson({ table, runs: outcomes.length, done, failed, pending });
  else print(`${table}: ${done} done, ${failed} failed, ${pending} pending`);
  return failed + pending;
}

export async function sweep(problem: string, flags: SweepFlags): Promise<void> {
  const { out = `${parse(problem).name}-sweep`, jobs = availableParallelism(), force = false, shard } = flags;
  const source = loadProblem(problem, true);
  const dimensions = dimensionsOf(flags);
  const plan = planRuns(out, source, combinationsOf(dimensions), {
    measuresError: flags.error,
    check: flags.check,
    takesOlderRuns: !force || !!flags.gather,
  });
  const { runs, olderRuns } = plan;
  openFolder(out, flags);
  if (olderRuns > 0)
    tell(
      `Taking up ${counted(olderRuns, 'run')} from an earlier release of rail. With --force, this one computes anew.`,
    );
  if (flags.gather) {
    const unfinished = report(out, gather(out, plan), flags.json);
    if (unfinished > 0)
      throw new Failure(`${unfinished} of ${counted(runs.length, 'run')} failed or did not finish.`);
    return;
  }
  const outline = describeDimensions(dimensions);
  const share = shard ? runsOfShard(runs, shard) : runs;
  tell(
    `${counted(runs.length, 'run')}${outline && ` (${outline})`}${shard ? `, ${share.length} in this shard` : ''}.`,
  );
  const grids = listOf('--n', flags.n ?? []);
  if (grids.length === 3 && grids.every((grid) => /^\d+$/.test(grid)))
    tell(`--n ${grids.join(',')} is three grids here. For one grid, write --n ${grids.join('x')}.`);
  let shortfall: Shortfall;
  try {
    shortfall = await runShare(share, {
      source,
      measuresError: flags.error,
      check: flags.check,
      out,
      jobs,
      force,
    });
  } catch (error) {
    if (!(error instanceof Interruption)) throw error;
    gather(out, plan);
    throw new Interruption(
      `Interrupted. The same command${force ? ' without --force' : ''} goes on from here.`,
    );
  }
  report(out, gather(out, plan), flags.json);
  requireAllMade(shortfall, share.length);
}
