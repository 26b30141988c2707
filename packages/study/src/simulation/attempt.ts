import type { Tuning } from '@rail/model/internal';

/** What the check has found out about a run that has ended. */
export interface Verdict {
  /** Null if the check failed, or was not asked for. */
  readonly estimatedError: number | null;
  readonly outputErrors: Readonly<Record<string, number | null>> | null;
  readonly warnings: readonly string[];
  /** The topics of the integrator's warnings that this verdict stands in for. */
  readonly replaces: readonly string[];
}

/** One try at a run. The check may ask for another, with a finer grid or shorter steps. Checkpoints store it. */
export interface Attempt {
  readonly tuning: Tuning;
  /** How many came before it. */
  readonly index: number;
  /** The end that the verdicts are for. */
  readonly end: number;
  /** Spent on checks, and on the attempts before this one. */
  readonly checkSeconds: number;
  /** Set once a finished run is taken further, which keeps its grid. */
  readonly isGridPinned?: boolean;
  /** The attempt before. The run goes back to it if this one fails. */
  readonly previous?: { readonly tuning: Tuning; readonly verdict?: Verdict };
  readonly verdict?: Verdict;
}

/** A saved attempt, for a run that may have a new end. */
export function attemptUntil(end: number, saved: Attempt): Attempt {
  if (saved.end === end) return saved;
  return { tuning: saved.tuning, index: 0, end, checkSeconds: saved.checkSeconds, isGridPinned: true };
}
