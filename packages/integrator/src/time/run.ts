import type { Settings } from '../problem/settings.js';
import type { Dynamics } from '../seams/dynamics.js';
import type { ErrorScales } from '../seams/error-scales.js';
import type { Format } from '../seams/format.js';

/** What stays the same through a run. */
export interface Run<State> {
  readonly settings: Settings;
  readonly format: Format<State>;
  readonly dynamics: Dynamics<State>;
  /** Default: errors are relative to the norm. */
  readonly scales?: ErrorScales<State>;
}

/** A driven run takes at least this many steps, so that it follows smooth data that has no switch times. */
const LEAST_DRIVEN_STEPS = 20;

/** The longest adaptive step. */
export function longestStep<State>({ settings, dynamics }: Run<State>): number {
  return dynamics.isDriven ? settings.duration / LEAST_DRIVEN_STEPS : settings.duration;
}
