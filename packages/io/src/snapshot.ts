import { InputError } from '@rail/linalg';
import { firstNonFinite, requireFinite } from '@rail/linalg/internal';
import type { Quadrature, Triple, Tucker } from '@rail/tensor';
import { MODE_NAMES, MODES, perMode, requireTriple } from '@rail/tensor/internal';
import { floatsNpy, integerNpy, scalarNpy } from './npy-write.js';
import { Npz, tuckerEntries, writeNpz, type NpzEntry } from './npz.js';

const VERSION = 1;

/** The geometries, in the order of the power of r in their measure. */
const GEOMETRIES = [undefined, 'cylindrical', 'spherical'] as const;

/** The points and weights of one axis, with what else it takes to interpolate between them. */
export interface SnapshotAxis extends Quadrature {
  /** Where the solution may bend, ascending. Elements meet at those that are points. */
  readonly breaks?: readonly number[];
  /** Set if the axis is a radius. The weights then hold the whole measure. */
  readonly geometry?: 'cylindrical' | 'spherical';
}

/** A solution at one time, with its grid. */
export interface Snapshot {
  readonly time: number;
  /** Plain point values, not scaled by the weights. */
  readonly solution: Tucker;
  /** The points of each axis, which must increase, and their weights. */
  readonly grid: Triple<SnapshotAxis>;
}

function gridFault({ solution, grid }: Snapshot): string | undefined {
  for (const mode of MODES) {
    const [axis, n] = [MODE_NAMES[mode], solution.shape[mode]];
    for (const part of ['points', 'weights'] as const) {
      const values = grid[mode]?.[part];
      if (!(values instanceof Float64Array)) return `the ${axis} ${part} are not a Float64Array`;
      if (values.length !== n)
        return `there are ${values.length} ${axis} ${part} for ${n} values along ${axis}`;
      if (firstNonFinite(values) >= 0) return `the ${axis} ${part} are not all finite`;
    }
    const { points, breaks = [], geometry } = grid[mode];
    if (breaks.some((x, i) => !Number.isFinite(x) || x <= breaks[i - 1]))
      return `the ${axis} breaks do not increase`;
    if (!GEOMETRIES.includes(geometry)) return `the ${axis} geometry is unknown`;
    if (points.some((point, i) => point <= points[i - 1])) return `the ${axis} points do not increase`;
  }
  return undefined;
}

export function requireSnapshot(snapshot: Snapshot): void {
  if (!snapshot?.solution?.factors) throw new InputError("The snapshot's solution must be a Tucker tensor.");
  requireFinite(snapshot.time, "The snapshot's time");
  requireTriple(snapshot.grid, "The snapshot's grid");
  const fault = gridFault(snapshot);
  if (fault) throw new InputError(`In the snapshot, ${fault}; give the grid that the solution is on.`);
}

/** A plain axis has neither entry. */
function layoutEntries({ breaks = [], geometry }: SnapshotAxis, axis: string): NpzEntry[] {
  const entries: NpzEntry[] = [];
  if (breaks.length > 0) entries.push([`breaks_${axis}`, floatsNpy(Float64Array.from(breaks))]);
  if (geometry) entries.push([`geometry_${axis}`, integerNpy(GEOMETRIES.indexOf(geometry))]);
  return entries;
}

function readLayout(npz: Npz, axis: string): Pick<SnapshotAxis, 'breaks' | 'geometry'> {
  const power = npz.has(`geometry_${axis}`) ? npz.scalar(`geometry_${axis}`) : 0;
  if (!(power in GEOMETRIES)) throw npz.invalid(`geometry_${axis} is not 0, 1 or 2`);
  return {
    ...(npz.has(`breaks_${axis}`) && { breaks: [...npz.finite(`breaks_${axis}`, 1).data] }),
    ...(power > 0 && { geometry: GEOMETRIES[power] }),
  };
}

/** The snapshot as an `.npz` file. The same snapshot always gives the same bytes. */
export function writeSnapshot(snapshot: Snapshot): Uint8Array<ArrayBuffer> {
  requireSnapshot(snapshot);
  const { time, solution, grid } = snapshot;
  return writeNpz(
    [
      ...tuckerEntries(solution),
      ...MODES.map((mode): NpzEntry => [MODE_NAMES[mode], floatsNpy(grid[mode].points)]),
      ...MODES.map((mode): NpzEntry => [`w${MODE_NAMES[mode]}`, floatsNpy(grid[mode].weights)]),
      ...MODES.flatMap((mode) => layoutEntries(grid[mode], MODE_NAMES[mode])),
      ['t', scalarNpy(time)],
      ['version', integerNpy(VERSION)],
    ],
    'The snapshot',
  );
}

/** The local spacing, which is the exact weight on an even periodic axis. */
function spacings(points: Float64Array): Float64Array {
  return points.map((_, i) => {
    const [before, after] = [Math.max(i - 1, 0), Math.min(i + 1, points.length - 1)];
    return after > before ? (points[after] - points[before]) / (after - before) : 1;
  });
}

/**
 * Reads a snapshot, also one that NumPy saved again. Where the file has no weights, they are the local
 * spacing of the points. `name` stands for the file in messages. Throws an `InputError` on damage,
 * on a newer format, and above 2 GiB.
 */
export function readSnapshot(bytes: Uint8Array, name = 'The file'): Snapshot {
  const npz = new Npz(bytes, name, 'snapshot');
  if (npz.has('checkpoint')) {
    throw new InputError(`${name} is a checkpoint, not a snapshot. Give a snapshot, such as final.npz.`);
  }
  npz.requireVersion(VERSION);
  const solution = npz.tucker();
  const grid = perMode((mode) => {
    const axis = MODE_NAMES[mode];
    const points = npz.finite(axis, 1).data;
    const weights = npz.has(`w${axis}`) ? npz.finite(`w${axis}`, 1).data : spacings(points);
    return { points, weights, ...readLayout(npz, axis) };
  });
  const snapshot = { time: npz.scalar('t'), solution, grid };
  const fault = gridFault(snapshot);
  if (fault) throw npz.invalid(fault);
  return snapshot;
}
