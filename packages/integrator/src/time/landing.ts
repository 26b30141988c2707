// Steps land exactly on the save times, on the times at which data switches, and on the end.
import type { Settings } from '../problem/settings.js';
import { TIME_ROUNDING } from '../problem/switch-times.js';

/** A step that is about to be tried. */
export interface Plan {
  readonly size: number;
  /** Where it ends. */
  readonly time: number;
}

/** A step this much longer than planned is better than the sliver that rounding would leave. */
export const SLIVER = 1e-6;

/** How many of the ascending times are at or before this one. */
export function countUpTo(times: readonly number[], time: number): number {
  let low = 0;
  for (let high = times.length; low < high;) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A step of this size towards `target`, cut short to land on the next stop. */
export function land({ stops, end }: Settings, time: number, size: number, target = time + size): Plan {
  const stop = stops[countUpTo(stops, time)] ?? end;
  const landing = target >= stop - SLIVER * size ? stop : target;
  return { time: landing, size: Math.abs(landing - time - size) <= 1e-9 * size ? size : landing - time };
}

/** The distance between the stops on either side of a time, which no step there can pass. */
export function gapAround({ stops, duration }: Settings, time: number): number {
  const next = countUpTo(stops, time);
  return next < stops.length ? stops[next] - stops[next - 1] : duration;
}

export const isSaveTime = ({ saveAt }: Settings, time: number): boolean =>
  saveAt[countUpTo(saveAt, time) - 1] === time;

export function isSwitchTime({ switchTimes }: Settings, time: number): boolean {
  const rounding = TIME_ROUNDING * Math.abs(time);
  return switchTimes[countUpTo(switchTimes, time + rounding) - 1] >= time - rounding;
}

/** The time at which data is evaluated for a time in a step. It keeps just off a switch at either end of the step. */
export type DataClock = (time: number) => number;

export function dataClock(settings: Settings, from: number, to: number): DataClock {
  const margin = (end: number): number =>
    Math.min((to - from) / 100, Math.max(3 * TIME_ROUNDING * Math.abs(end), 1e-12 * (to - from)));
  const earliest = isSwitchTime(settings, from) ? from + margin(from) : -Infinity;
  const latest = isSwitchTime(settings, to) ? to - margin(to) : Infinity;
  return (time) => Math.min(latest, Math.max(earliest, time));
}
