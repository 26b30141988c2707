import type { ErrorNorms, ImplicitTerms } from '@rail/integrator';
import type { Moments } from '../solution/moments.js';
import type { Drift } from './drift.js';
import type { Settings } from './settings.js';

export const SUMMARY_VERSION = 1;

/** The figures of one field of a system. For a field on no axis, `mass` is its value. */
export interface FieldSummary {
  readonly name: string;
  readonly rank: readonly number[];
  readonly norm: number;
  readonly mass: number;
  /** Against its exact solution, at the end. */
  readonly error: ErrorNorms | null;
}

/** The figures of a run, as plain data. `rail run --json` prints it, and summary.json holds it. */
export interface Summary extends Moments {
  /** Of this format. */
  readonly version: number;
  /** A run that has not ended, and has not failed, counts as interrupted. */
  readonly status: 'done' | 'interrupted' | 'failed';
  /** Why the run failed. */
  readonly message?: string;
  readonly problem: string;
  readonly scheme: string;
  readonly method: string;
  /** Which terms the steps take implicitly. Null for a steady state. */
  readonly implicit: ImplicitTerms | null;
  /** Present for a tensor train: the axes in the file's order, which `n` and `momentum` follow. */
  readonly axes?: readonly string[];
  /** Present for a tensor train: the axes in the order of its cores. `rank` and `maxRank` are those of the bonds between them. */
  readonly order?: readonly string[];
  /** The grid that was used, also where rail chose it. */
  readonly n: readonly number[];
  readonly time: number;
  /** Whether the stop condition ended the run. Null if the problem has none. */
  readonly stopped: boolean | null;
  readonly steps: number;
  readonly rejectedSteps: number;
  /** How many of the steps were fully implicit. */
  readonly implicitSteps: number;
  /** The relative residual of a steady state, whose `steps` are iterations. Null for a run through time. */
  readonly residual: number | null;
  readonly rank: readonly number[];
  readonly maxRank: readonly number[];
  readonly norm: number;
  /** The largest over all steps. */
  readonly drift: Drift;
  /** Against the exact solution, at the end. */
  readonly error: ErrorNorms | null;
  /** Present for a system. `rank`, `norm`, the moments and `error` above are then those of its first field. */
  readonly fields?: readonly FieldSummary[];
  /** The relative L² error from grid, steps and truncation together, in the field where it is largest. Null if the run was not checked. */
  readonly estimatedError: number | null;
  /** The rtol and tolerance that the run used, where the check found those of `settings` too loose. */
  readonly tightened: { readonly rtol?: number; readonly tolerance?: number } | null;
  /** The outputs that are numbers. Null stands for no value, as for a `when` that has not held. */
  readonly outputs: Readonly<Record<string, number | null>>;
  /** The estimated absolute error of each, or null where there is none. Null if the run was not checked. */
  readonly outputErrors: Readonly<Record<string, number | null>> | null;
  /** The names of the outputs that are profiles. */
  readonly profiles: readonly string[];
  /** Spent on set-up and steps. */
  readonly seconds: number;
  /** Spent on the check, and on runs that a better one has replaced. */
  readonly checkSeconds: number;
  /** How each data file was read, in words. Missing if there are none. */
  readonly data?: readonly string[];
  readonly warnings: readonly string[];
  readonly settings: Settings;
}
