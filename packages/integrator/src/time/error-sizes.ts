import { COMING_SIGNAL_PART } from '../tolerances.js';
import { countUpTo } from './landing.js';
import type { Progress } from './progress.js';
import type { Run } from './run.js';

/** For each field, the norm that the error of a step to `result` at the time `end` is relative to. */
export function errorSizes<State>(
  { format, scales, settings }: Run<State>,
  { solution, time, initial }: Progress<State>,
  result: State,
  end: number,
): number[] {
  const [before, after] = [solution, result].map((state) => scales?.sizes(state) ?? format.norms(state));
  const own = before.map((size, row) => Math.max(size, after[row]));
  if (!scales) return own;
  const coming = scales.coming(time);
  // What the data brings says nothing of a field that has begun to decay.
  const sizes = own.map((size, row) => (after[row] >= before[row] ? Math.max(size, coming[row]) : size));
  // A field that only others feed is as far below its later size as they are.
  const isFed = format.norms(initial).map((norm, row) => norm === 0 && coming[row] === 0);
  if (!isFed.includes(true)) return sizes;
  const changes = format.norms(
    format.combine([
      [1, result],
      [-1, initial],
    ]),
  );
  const leads = sizes.flatMap((size, row) => {
    if (isFed[row] || own[row] === 0) return [];
    // It is far below it too while they have hardly begun to change, and the next result is far off.
    const nextResult = settings.saveAt[countUpTo(settings.saveAt, time)] ?? settings.end;
    const earliness = Math.min(
      format.norms(result)[row] / changes[row],
      (nextResult - settings.start) / (end - settings.start),
    );
    return [Math.max(size / own[row], COMING_SIGNAL_PART * earliness)];
  });
  const lead = leads.length > 0 ? Math.min(...leads) : 1;
  return sizes.map((size, row) => (isFed[row] && size > 0 ? size * lead : size));
}
