import { InputError } from '@rail/linalg';
import { firstNonFinite, requireFinite } from '@rail/linalg/internal';
import type { Mode, Quadrature, Triple, Tucker } from '@rail/tensor';
import { MODE_NAMES, MODES, perMode, requireTriple } from '@rail/tensor/internal';

/** The geometries, in the order of the power of r in their measure. */
export const GEOMETRIES = [undefined, 'cylindrical', 'spherical'] as const;

/** The points and weights of one axis, with what else it takes to interpolate between them. */
export interface SnapshotAxis extends Quadrature {
  /** Where the solution may bend, ascending. Elements meet at those that are points. */
  readonly breaks?: readonly number[];
  /** Set if the axis is a radius. The weights then hold the whole measure. */
  readonly geometry?: 'cylindrical' | 'spherical';
}

/** One field at one time, with its grid. */
export interface Snapshot {
  readonly time: number;
  /** Plain point values, not scaled by the weights. */
  readonly solution: Tucker;
  /** The points of each axis, which must increase, and their weights. */
  readonly grid: Triple<SnapshotAxis>;
  /** The name of the values. Default: "u". */
  readonly field?: string;
  /** Default: "x", "y" and "z". An axis that the field lacks has one point, with the weight 1, and needs no name. */
  readonly axisNames?: Triple<string | undefined>;
}

export const USUAL_FIELD = 'u';

/** Names become keys of an archive, headings of a table and attributes in XML. */
export const isName = (name: unknown): boolean =>
  typeof name === 'string' && /^[\p{L}_][\p{L}\p{M}\p{N}_]{0,998}$/u.test(name);

export const fieldNameOf = ({ field = USUAL_FIELD }: Pick<Snapshot, 'field'>): string => field;

/** Three different names for a snapshot's axes. One that has none gets the x, y or z of its place, or one that is free. */
export function axisNamesOf({ axisNames = MODE_NAMES }: Pick<Snapshot, 'axisNames'>): Triple<string> {
  const free = MODE_NAMES.filter((name) => !axisNames.includes(name));
  const spare = free.filter((name) => axisNames[MODE_NAMES.indexOf(name)] !== undefined);
  return perMode(
    (mode) =>
      axisNames[mode] ?? (free.includes(MODE_NAMES[mode]) ? MODE_NAMES[mode] : (spare.shift() as string)),
  );
}

/** An axis that a field lacks has a single point, with the weight 1. */
export const isOwnAxis = ({ points, weights }: SnapshotAxis): boolean =>
  points.length > 1 || weights[0] !== 1;

/** The axes that a field lies on. */
export function ownModes({ grid }: Snapshot): Mode[] {
  return MODES.filter((mode) => isOwnAxis(grid[mode]));
}

/** Whether the field's axes are called x, y and z, in that order. */
export function hasUsualAxes(snapshot: Snapshot): boolean {
  return ownModes(snapshot).every((mode) => axisNamesOf(snapshot)[mode] === MODE_NAMES[mode]);
}

function nameFault(snapshot: Snapshot): string | undefined {
  const axes = ownModes(snapshot).map((mode) => axisNamesOf(snapshot)[mode]);
  const odd = [fieldNameOf(snapshot), ...axes].filter((name) => !isName(name));
  if (odd.length > 0) return `${JSON.stringify(odd[0])} is not a name of letters, digits and _`;
  return new Set(axes).size < axes.length ? 'two axes have the same name' : undefined;
}

/** What is wrong with an axis that should have n points. */
export function axisFault(axis: SnapshotAxis, name: string, n: number): string | undefined {
  for (const part of ['points', 'weights'] as const) {
    const values = axis?.[part];
    if (!(values instanceof Float64Array)) return `the ${name} ${part} are not a Float64Array`;
    if (values.length !== n)
      return `there are ${values.length} ${name} ${part} for ${n} values along ${name}`;
    if (firstNonFinite(values) >= 0) return `the ${name} ${part} are not all finite`;
  }
  const { points, breaks = [], geometry } = axis;
  if (breaks.some((x, i) => !Number.isFinite(x) || x <= breaks[i - 1]))
    return `the ${name} breaks do not increase`;
  if (!GEOMETRIES.includes(geometry)) return `the ${name} geometry is unknown`;
  return points.some((point, i) => point <= points[i - 1]) ? `the ${name} points do not increase` : undefined;
}

export function gridFault(snapshot: Snapshot): string | undefined {
  const { solution, grid } = snapshot;
  return axisNamesOf(snapshot)
    .map((name, mode) => axisFault(grid[mode], name, solution.shape[mode]))
    .find((fault) => fault);
}

export function requireSnapshot(snapshot: Snapshot): void {
  if (snapshot && 'cores' in snapshot)
    throw new InputError(
      'This snapshot is a tensor train; take a marginal or a slice with viewOfSnapshot of @rail/study.',
    );
  if (!snapshot?.solution?.factors) throw new InputError("The snapshot's solution must be a Tucker tensor.");
  requireFinite(snapshot.time, "The snapshot's time");
  requireTriple(snapshot.grid, "The snapshot's grid");
  if (snapshot.axisNames !== undefined) requireTriple(snapshot.axisNames, "The snapshot's axisNames");
  const fault = gridFault(snapshot);
  if (fault) throw new InputError(`In the snapshot, ${fault}; give the grid that the solution is on.`);
  const misnamed = nameFault(snapshot);
  if (misnamed) throw new InputError(`In the snapshot, ${misnamed}; choose another name.`);
}
