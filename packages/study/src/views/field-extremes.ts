import { extremes } from '@rail/tensor';
import { bestEntry } from '@rail/train/internal';
import { isOnTrain } from '../solution/any-solution.js';
import { freeAxes, sampleField, type FieldOnAxes, type Place } from './sample-field.js';

/** A value of a field, and where it is taken. */
export interface Extreme {
  readonly value: number;
  readonly place: Place;
}

const SWEEPS = 4;
/** Samples between the two neighbours of a grid point. Each sweep narrows the stretch by half this. */
const SAMPLES = 8;

function indicesOfPeak({ solution }: FieldOnAxes, sign: number): readonly number[] {
  if (isOnTrain(solution)) {
    const { index } = bestEntry([solution.train], ([entries]) => entries, sign);
    return index.map((_, axis) => index[solution.order.indexOf(axis)]);
  }
  const { leastAt, greatestAt } = extremes(solution);
  return sign > 0 ? greatestAt : leastAt;
}

/** The greatest value of sign·field: found among the grid's points, and then between the neighbours of the best. */
function extremeOf(field: FieldOnAxes, sign: number): Extreme {
  const { axes } = field.solution;
  const indices = indicesOfPeak(field, sign);
  const place = indices.map((row, index) => axes[index].points[row]);
  let value = sampleField(field, [], [], place)[0];
  for (let sweep = 0; sweep < SWEEPS; sweep++)
    for (const index of freeAxes(field)) {
      const { points, from, to } = axes[index];
      const [row, middle] = [indices[index], place[index]];
      const gap = Math.max(points[row] - (points[row - 1] ?? from), (points[row + 1] ?? to) - points[row]);
      const reach = gap * (2 / SAMPLES) ** sweep;
      const at = Array.from({ length: SAMPLES + 1 }, (_, i) =>
        Math.min(to, Math.max(from, middle + reach * ((2 * i) / SAMPLES - 1))),
      );
      sampleField(field, [index], [{ at }], place).forEach((each, i) => {
        // A gain of mere rounding would move the place off a point of symmetry.
        if (sign * (each - value) > 1e-12 * Math.abs(value)) [value, place[index]] = [each, at[i]];
      });
    }
  return { value, place };
}

/** Of two separate peaks of nearly equal height, this may find the lower. */
export function fieldExtremes(field: FieldOnAxes): { least: Extreme; greatest: Extreme } {
  return { least: extremeOf(field, -1), greatest: extremeOf(field, 1) };
}
