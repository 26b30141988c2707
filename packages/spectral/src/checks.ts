import { FlatMatrix, InputError, type MatrixLike } from '@rail/linalg';
import { describe, requireFinite, requireFiniteEntries, requireInteger } from '@rail/linalg/internal';
import type { AxisOptions, Profile, Wall, WalledAxisOptions } from './axis.js';

/** The most points on an axis whose operators cost O(n) or O(n log n). */
export const MOST_POINTS = 2 ** 20;

/** The most points on an axis whose operators are dense matrices. */
export const MOST_DENSE_POINTS = 2048;

/** The options that every walled axis takes. */
export const WALLED_KEYS = ['from', 'to', 'n', 'walls', 'breaks', 'geometry'];

export function requireExtent({ from, to, n }: AxisOptions, least: number, most: number): void {
  requireFinite(from, 'from');
  requireFinite(to, 'to');
  if (!(from < to))
    throw new InputError(
      `The interval from ${from} to ${to} is ${from > to ? 'reversed' : 'empty'}; give the lower end first.`,
    );
  requireInteger(n, 'n', least, most);
  if (!(to - from >= 1e-60 && to - from <= 1e60))
    throw new InputError(
      `The interval has length ${to - from}; use units in which it is between 1e-60 and 1e60.`,
    );
  if ((to - from) / n < 1e-13 * Math.max(-from, to)) {
    throw new InputError(
      `Rounding cannot tell ${n} points from ${from} to ${to} apart; move the origin nearer.`,
    );
  }
}

export function requireGeometry({ geometry, from }: WalledAxisOptions): void {
  if (geometry === undefined) return;
  if (geometry !== 'cylindrical' && geometry !== 'spherical')
    throw new InputError(
      `Unknown geometry ${describe(geometry)}; use "cylindrical" or "spherical", or leave it out.`,
    );
  if (from < 0) throw new InputError(`A ${geometry} radius starts at ${from}; start it at 0 or above.`);
}

function checkedWall(wall: Wall): Wall {
  if (wall === 'dirichlet' || wall === 'neumann' || wall === 'no-flux' || wall === 'open') return wall;
  if (!Array.isArray(wall?.robin) || wall.robin.length !== 2) {
    throw new InputError(
      `Unknown wall ${describe(wall)}; use "dirichlet", "neumann", "no-flux", "open" or { robin: [a, b] }.`,
    );
  }
  const [a, b] = wall.robin;
  requireFinite(a, 'The first Robin coefficient');
  requireFinite(b, 'The second Robin coefficient');
  if (b === 0)
    throw new InputError('The second Robin coefficient is 0; use a Dirichlet wall to prescribe u itself.');
  return { robin: [a, b] };
}

export function checkedWalls({ walls }: WalledAxisOptions, hasCentre: boolean): readonly [Wall, Wall] {
  const pair: readonly Wall[] = Array.isArray(walls) ? walls : [walls as Wall, walls as Wall];
  if (pair.length !== 2)
    throw new InputError('Give one wall for both ends, or two: the lower and the upper.');
  const [lower, upper] = [checkedWall(pair[0]), checkedWall(pair[1])];
  if (!hasCentre) return [lower, upper];
  if (Array.isArray(walls) && (lower === 'dirichlet' || typeof lower === 'object'))
    throw new InputError('There is no wall at r = 0; give only the upper wall, or start the radius above 0.');
  return ['no-flux', upper];
}

export function checkedColumns(values: MatrixLike, n: number): FlatMatrix {
  const columns = FlatMatrix.from(values, 'The values');
  if (columns.rows !== n)
    throw new InputError(`The values have ${columns.rows} rows; give one for each of the ${n} points.`);
  requireFiniteEntries(columns, 'The values');
  return columns;
}

/** A number or a function, as a function that throws where its value is not finite or is below `least`. */
export function checkedProfile(profile: number | Profile, name: string, least = -Infinity): Profile {
  return (x) => {
    const value = typeof profile === 'function' ? profile(x) : profile;
    if (Number.isFinite(value) && value >= least) return value;
    const place = typeof profile === 'function' ? ` at ${x}` : '';
    throw new InputError(
      `${name} is ${describe(value)}${place}; give a finite number${least === 0 ? ', zero or more' : ''}.`,
    );
  };
}

export function checkedDiffusion(coefficient: number | Profile): Profile {
  return checkedProfile(coefficient, 'The diffusion', 0);
}
