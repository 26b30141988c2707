import type { Settings } from '../problem/settings.js';
import type { Dynamics } from '../seams/dynamics.js';
import type { Format } from '../seams/format.js';

/** What stays the same through a run. */
export interface Run<State> {
  readonly settings: Settings;
  readonly format: Format<State>;
  readonly dynamics: Dynamics<State>;
}
