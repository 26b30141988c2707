import type { Solution } from '@rail/integrator';
import { takeRows } from '@rail/linalg/internal';
import { multilinear, perMode } from '@rail/tensor/internal';
import type { AnySolution } from '../solution/any-solution.js';
import { viewOf } from '../solution/view.js';

/** A field in either format, with the user's names for its axes. */
export interface FieldOnAxes {
  readonly solution: AnySolution;
  readonly axisNames: readonly string[];
}

/** A coordinate for each of a field's axes. */
export type Place = readonly number[];

/** The indices of the axes that the field lies on. */
export function freeAxes({ solution }: FieldOnAxes): number[] {
  return solution.axes.flatMap(({ n }, index) => (n > 1 ? [index] : []));
}

export function centreOf({ solution }: FieldOnAxes): Place {
  return solution.axes.map(({ from, to, n, points }) => (n > 1 ? (from + to) / 2 : points[0]));
}

/** Where values along an axis are wanted: at coordinates, or at the axis's own points of these indices. */
export type Stations = { readonly at: ArrayLike<number> } | { readonly rows: readonly number[] };

function valuesOn({ core, factors, axes }: Solution, stations: readonly Stations[]): Float64Array {
  const sampled = perMode((mode) => {
    const wanted = stations[mode] ?? { rows: [0] };
    return 'rows' in wanted
      ? takeRows(factors[mode], wanted.rows)
      : axes[mode].interpolate(factors[mode], wanted.at);
  });
  return multilinear(core, sampled).data.slice();
}

/**
 * The values along up to three axes, with the first fastest. The other axes are fixed at
 * `through`, or without it integrated over.
 */
export function sampleField(
  field: FieldOnAxes,
  kept: readonly number[],
  stations: readonly Stations[],
  through?: Place,
): Float64Array {
  const { solution, axisNames } = field;
  const place = through ?? centreOf(field);
  const fixed = axisNames.flatMap((name, index) =>
    !kept.includes(index) && (through || solution.shape[index] === 1) ? [[name, place[index]]] : [],
  );
  const names = kept.map((index) => axisNames[index]);
  return valuesOn(viewOf(solution, axisNames, names, Object.fromEntries(fixed)), stations);
}
