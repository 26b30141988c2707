import { InputError } from '@rail/linalg';
import { describe } from '@rail/linalg/internal';
import type { Settings } from '../problem/settings.js';
import { dataClock } from './landing.js';
import type { Outcome } from './outcome.js';
import type { Progress } from './progress.js';

/** A step may end this far from its start plus its size, relative to that size. */
const LANDING_SLACK = 2e-9;

/** The solution at a time within the step that had this outcome, and the time at which its data is taken. */
export function interpolated<State>(
  settings: Settings,
  { time, size }: Progress<State>,
  outcome: Outcome<State> | undefined,
  at: number,
): { solution: State; dataTime: number } {
  const slack = LANDING_SLACK * size + 4 * Number.EPSILON * Math.abs(time);
  const from = outcome ? time - size : time;
  if (!outcome || !(at >= from - slack && at <= time + slack))
    throw new InputError(`The time ${describe(at)} is outside this step; give one from ${from} to ${time}.`);
  return { solution: outcome.interpolate((at - from) / size), dataTime: dataClock(settings, from, time)(at) };
}
