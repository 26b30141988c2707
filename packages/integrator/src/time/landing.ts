import type { Settings } from '../problem/settings.js';

/** A step that is about to be tried. */
export interface Plan {
  readonly size: number;
  /** Where it ends. */
  readonly time: number;
}

/** A step this much longer than planned is better than the sliver that rounding would leave. */
export const SLIVER = 1e-6;

/** How many save times are at or before this time. */
export function savesUpTo({ saveAt }: Settings, time: number): number {
  let low = 0;
  for (let high = saveAt.length; low < high;) {
    const middle = (low + high) >> 1;
    if (saveAt[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A step of this size towards `target`, cut short to land on the next save time or the end. */
export function land(settings: Settings, time: number, size: number, target = time + size): Plan {
  const stop = settings.saveAt[savesUpTo(settings, time)] ?? settings.end;
  const landing = target >= stop - SLIVER * size ? stop : target;
  return { time: landing, size: Math.abs(landing - time - size) <= 1e-9 * size ? size : landing - time };
}

export const isSaveTime = (settings: Settings, time: number): boolean =>
  settings.saveAt[savesUpTo(settings, time) - 1] === time;
