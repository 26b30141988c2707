/** A solution before the current one, and the size of the step that left it. */
export interface Past<State> {
  readonly solution: State;
  readonly size: number;
}

export type Warnings = Readonly<Record<string, string>>;

/** All that a run carries from one step to the next. */
export interface Progress<State> {
  readonly time: number;
  readonly steps: number;
  readonly rejectedSteps: number;
  /** Of the last step. */
  readonly size: number;
  /** What the adaptive rule will try next, or 0. */
  readonly nextSize: number;
  /** The logarithm of the growth of the norm that the equation does not account for. */
  readonly unexplainedGrowth: number;
  readonly maxRank: readonly number[];
  readonly solution: State;
  readonly initial: State;
  /** For a multistep scheme, the newest first. */
  readonly past: readonly Past<State>[];
  /** By topic. */
  readonly warnings: Warnings;
}

export function firstProgress<State>(initial: State, time: number, rank: readonly number[]): Progress<State> {
  return {
    time,
    steps: 0,
    rejectedSteps: 0,
    size: 0,
    nextSize: 0,
    unexplainedGrowth: 0,
    maxRank: rank,
    solution: initial,
    initial,
    past: [],
    warnings: {},
  };
}

/** Adds warnings. The first one on each topic stands. */
export function withWarnings<State>(progress: Progress<State>, found: Warnings): Progress<State> {
  const fresh = Object.entries(found).filter(([topic]) => !(topic in progress.warnings));
  return fresh.length > 0
    ? { ...progress, warnings: { ...progress.warnings, ...Object.fromEntries(fresh) } }
    : progress;
}
