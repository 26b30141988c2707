import { ModelError } from './errors.js';
import type { Values } from './formula/formula.js';
import type { Quantity } from './quantity.js';
import type { Settings } from './settings.js';

const MOST_SAVES = 100_000;

/** Turns 3 × 0.1 into 0.3, and leaves multiples of π alone. */
function tidied(time: number): number {
  const short = Number(time.toPrecision(10));
  return Math.abs(short - time) <= 4 * Number.EPSILON * Math.abs(time) ? short : time;
}

function evenTimes(every: Quantity, values: Values, start: number, end: number): number[] {
  const interval = every.at(values);
  const count = Math.floor((end - start) / interval + 1e-9);
  if (count > MOST_SAVES) {
    const reason = `This makes ${count} snapshots, over the limit of ${MOST_SAVES}; save less often.`;
    throw new ModelError(reason, every.place);
  }
  return Array.from({ length: count + 1 }, (_, k) => {
    const time = k === 0 ? start : tidied(start + k * interval);
    return k > 0 && end - time <= 1e-9 * interval ? end : time;
  });
}

/** The ascending times of snapshots. Listed times after the end are left out if `isCutShort`, and refused if not. */
export function saveTimes(
  { save = [], saveEvery }: Settings,
  values: Values,
  { start, end, isCutShort }: { start: number; end: number; isCutShort: boolean },
): number[] {
  const rounding = 1e-13 * Math.max(end - start, -start, end);
  const listed = save.flatMap(({ place, at }) => {
    const given = at(values);
    const time = [end, start].find((edge) => Math.abs(given - edge) <= rounding) ?? given;
    if (time > end && isCutShort) return [];
    if (time >= start && time <= end) return [time];
    throw new ModelError(`This is ${time}; give a time from the start, ${start}, to the end, ${end}.`, place);
  });
  return [...listed, ...(saveEvery ? evenTimes(saveEvery, values, start, end) : [])]
    .sort((a, b) => a - b)
    .filter((time, k, sorted) => k === 0 || time - sorted[k - 1] > rounding);
}
