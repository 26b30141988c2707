import { perMode } from '@rail/tensor/internal';
import { atPoint, DataError, rounded } from '../../errors.js';
import { leavesOf } from '../../problem/field-leaves.js';
import { cachedInTime } from '../../space/cached-in-time.js';
import type { Grid } from '../../space/grid.js';
import type { KroneckerOperator } from '../kronecker.js';
import { OperandMap } from './operand-map.js';
import type { TermSpace } from './term-space.js';

/** Multiplication by the factor on u_t, and that factor's least value. */
export interface Capacity {
  readonly operator: KroneckerOperator;
  readonly least: number;
}

/** The most points that the search for the least value visits, beside those where a factor is extreme. */
const MOST_VISITED = 64 ** 3;

/** Evenly spread indices, and those at which a line is least or greatest. */
function rowsToVisit(lines: readonly Float64Array[], n: number, count: number): number[] {
  const rows = new Set(Array.from({ length: count }, (_, i) => Math.round((i * (n - 1)) / (count - 1 || 1))));
  for (const line of lines) {
    rows.add(line.reduce((best, value, i) => (value < line[best] ? i : best), 0));
    rows.add(line.reduce((best, value, i) => (value > line[best] ? i : best), 0));
  }
  return [...rows];
}

/** The least entry of a diagonal operator, which must be positive. */
function leastValue(operator: KroneckerOperator, { points }: Grid, name: string, time: number): number {
  const [x, y, z] = perMode((mode) =>
    operator.map(({ factors }) => factors[mode]?.form?.values ?? points[mode].map(() => 1)),
  );
  const varies = perMode((mode) => operator.some(({ factors }) => factors[mode]));
  const perAxis = Math.round(MOST_VISITED ** (1 / Math.max(1, varies.filter(Boolean).length)));
  const rows = perMode((mode) => {
    const n = points[mode].length;
    return rowsToVisit([x, y, z][mode], n, varies[mode] ? Math.min(n, perAxis) : 1);
  });
  let least = Infinity;
  for (const k of rows[2]) {
    for (const j of rows[1]) {
      for (const i of rows[0]) {
        let value = 0;
        for (let p = 0; p < operator.length; p++) value += operator[p].weight * x[p][i] * y[p][j] * z[p][k];
        if (!(value > 0)) {
          throw new DataError(
            `${name} is ${rounded(value)} at ${atPoint(points[0][i], points[1][j], points[2][k])}, t = ${rounded(time)}; ` +
              'make it positive everywhere, or give the number 0 for an equation without a time derivative.',
          );
        }
        least = Math.min(least, value);
      }
    }
  }
  return least;
}

/** The capacity of a field as a function of time. It is undefined where it is 1, and an empty operator where it is 0. */
export function capacityOf(space: TermSpace): (time: number) => Capacity | undefined {
  const { name: field, problem } = space.fields[space.own];
  const { capacity = 1 } = problem;
  const name = `The capacity of ${field}`;
  if (capacity === 1) return () => undefined;
  if (leavesOf(capacity, name).length === 0) return () => ({ operator: [], least: 0 });
  const placed = space.place({ coefficient: capacity }, name, name);
  const map = new OperandMap(space, placed, {});
  return cachedInTime(placed.coefficient.isSteady, (time) => {
    const operator = map.operator(placed.coefficient.at(time), time);
    return { operator, least: leastValue(operator, space.grid, name, time) };
  });
}
