import type { ErrorNorms } from '@rail/integrator';
import type { Moments } from '@rail/lomac';
import type { Triple } from '@rail/tensor';
import type { Drift } from './drift.js';
import type { Settings } from './settings.js';

export const SUMMARY_VERSION = 1;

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
  readonly n: Triple<number>;
  readonly time: number;
  /** Whether the stop condition ended the run. Null if the problem has none. */
  readonly stopped: boolean | null;
  readonly steps: number;
  readonly rejectedSteps: number;
  readonly rank: Triple<number>;
  readonly maxRank: Triple<number>;
  readonly norm: number;
  /** The largest over all steps. */
  readonly drift: Drift;
  /** Against the exact solution, at the end. */
  readonly error: ErrorNorms | null;
  /** The outputs that are numbers. Null stands for no value, as for a `when` that has not held. */
  readonly outputs: Readonly<Record<string, number | null>>;
  /** The names of the outputs that are profiles. */
  readonly profiles: readonly string[];
  /** Spent on set-up and steps. */
  readonly seconds: number;
  readonly warnings: readonly string[];
  readonly settings: Settings;
}
