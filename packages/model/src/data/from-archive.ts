// One array of an .npz archive, or one field of a snapshot.
import {
  axisNamesOf,
  isTrainSnapshot,
  type AnySnapshot,
  type DataFile,
  type SnapshotAxis,
  type TrainSnapshot,
} from '@rail/io';
import { FlatMatrix, multiply } from '@rail/linalg';
import { finiteDifferenceAxis, fourierAxis, InputError, legendreAxis, type Axis } from '@rail/spectral';
import { modeProduct } from '@rail/tensor';
import { MODES } from '@rail/tensor/internal';
import { textOf, type Entry } from '../entry.js';
import { ModelError, quoted, suggestion } from '../errors.js';
import { rounded } from './nodes.js';
import { denseContent, type Content, type Expectation, type Placement, type SourceKeys } from './source.js';

const MOST_TRAIN_ENTRIES = 2 ** 24;

export type Archive = Extract<DataFile, { kind: 'archive' }>;

/** The one that `key` names, or else the only one, or the one that has the data's own name. */
function chosen(
  noun: 'array' | 'field',
  key: Entry | undefined,
  all: readonly string[],
  likely: readonly string[],
  { path, place, name }: Expectation,
): string {
  if (key) {
    const wanted = textOf(key, `the name of one ${noun}`);
    if (all.includes(wanted)) return wanted;
    throw new ModelError(
      `${quoted(path)} has no ${noun} ${quoted(wanted)}; ${suggestion(wanted, all)}`,
      key.place,
    );
  }
  const candidates = likely.length > 0 ? likely : all;
  if (candidates.length === 1) return candidates[0];
  if (name && candidates.includes(name)) return name;
  throw new ModelError(
    `${quoted(path)} holds the ${noun}s ${candidates.slice(0, 20).map(quoted).join(', ')}; choose one, as with ${noun} = ${quoted(candidates[0])}.`,
    place,
  );
}

/** Arrays that are named after the axes are its coordinates, unless `points` says otherwise. */
export function archiveContent(
  archive: Archive,
  keys: SourceKeys,
  expected: Expectation,
  used: readonly string[],
): Content {
  const { shapes } = archive;
  const all = [...shapes.keys()];
  const likely = all.filter(
    (key) => ![...expected.variables, ...used].includes(key) && shapes.get(key)?.length,
  );
  const key = chosen('array', keys.array ?? keys.field, all, likely, expected);
  const { shape, data } = archive.array(key);
  const content = { ...denseContent(shape, data), part: `array ${quoted(key)}` };
  const isCoordinate = (name: string): boolean =>
    name !== key && !!shapes.get(name)?.some((size) => size > 1);
  const named = (expected.axes ?? expected.variables).filter(isCoordinate);
  const inSpace = named.filter((name) => name !== 't');
  const axes = [named, inSpace].find(({ length }) => length === content.shape.length);
  if (keys.points || !axes?.length) return content;
  return { ...content, axes, placements: axes.map((name) => coordinatesIn(archive, name, expected)) };
}

export function coordinatesIn(archive: Archive, key: string, { path, place }: Expectation): Placement {
  const { shape, data } = archive.array(key);
  if (shape.filter((size) => size > 1).length <= 1) return { kind: 'listed', coordinates: data };
  throw new ModelError(
    `The coordinates ${quoted(key)} in ${quoted(path)} are ${shape.join('×')}; save them as a 1d array, and not as meshgrid gives them.`,
    place,
  );
}

/** A snapshot does not name its kind of grid, but its points and weights tell. */
export function axisOf({ points, weights, breaks, geometry }: SnapshotAxis): Axis | undefined {
  const n = points.length;
  const [first, last, half] = [points[0], points[n - 1], (points[1] - points[0]) / 2];
  const walled = (geometry ? [first, 0] : [first]).map((from) => ({
    from,
    to: last,
    n,
    breaks,
    geometry,
    walls: 'no-flux' as const,
  }));
  const makers = [
    () => fourierAxis({ from: first - half, to: last + half, n }),
    ...walled.flatMap((options) => [
      () => finiteDifferenceAxis({ ...options, order: 4 }),
      () => finiteDifferenceAxis({ ...options, order: 2 }),
      () => legendreAxis(options),
    ]),
  ];
  const agree = (a: Float64Array, b: Float64Array, scale: number): boolean =>
    a.every((value, j) => Math.abs(value - b[j]) <= 1e-9 * scale);
  const heaviest = weights.reduce((a, b) => Math.max(a, b));
  for (const make of makers) {
    try {
      const axis = make();
      if (agree(axis.points, points, last - first) && agree(axis.weights, weights, heaviest)) return axis;
    } catch (error) {
      // This kind of axis cannot have so many or so few points.
      if (!(error instanceof InputError)) throw error;
    }
  }
  return undefined;
}

/** A train on few axes is multiplied out. Its dimensions are in the order of its cores. */
function trainContent(
  { cores, grid, axisNames, order }: TrainSnapshot,
  { path, place }: Expectation,
): Content {
  const sizes = cores.map(({ size }) => size);
  const own = order.filter((_, mode) => sizes[mode] > 1);
  if (own.length > MODES.length || sizes.reduce((a, b) => a * b) > MOST_TRAIN_ENTRIES)
    throw new ModelError(
      `${quoted(path)} is a tensor train of ${sizes.join('×')} points, but data has at most three axes and 256³ points; take a part of it with \`rail export --keep\`.`,
      place,
    );
  const values = cores.reduce(
    (head, { left, data }) =>
      multiply(new FlatMatrix(head.length / left, left, head), new FlatMatrix(left, data.length / left, data))
        .data,
    Float64Array.of(1) as Float64Array,
  );
  return {
    ...denseContent(sizes, values),
    axes: own.map((axis) => axisNames[axis]),
    placements: own.map((axis) => ({ kind: 'listed', coordinates: grid[axis].points })),
  };
}

export function snapshotContent(
  fields: readonly AnySnapshot[],
  keys: SourceKeys,
  expected: Expectation,
): Content {
  const names = fields.map(({ field = 'u' }) => field);
  const name = chosen('field', keys.field ?? keys.array, names, names, expected);
  const snapshot = fields[names.indexOf(name)];
  const part = `${name} at t = ${rounded(snapshot.time)}`;
  if (isTrainSnapshot(snapshot)) return { ...trainContent(snapshot, expected), part };
  const { solution, grid } = snapshot;
  const modes = MODES.filter((mode) => solution.shape[mode] > 1);
  // The factor of an axis with one point is a single row, which goes into the core.
  const { data } = MODES.filter((mode) => !modes.includes(mode)).reduce(
    (core, mode) => modeProduct(core, mode, solution.factors[mode]),
    solution.core,
  );
  const [rx = 1, ry = 1, rz = 1] = modes.map((mode) => solution.rank[mode]);
  return {
    shape: modes.map((mode) => solution.shape[mode]),
    stored: solution.shape,
    core: { shape: [rx, ry, rz], data },
    factors: modes.map((mode) => solution.factors[mode]),
    axes: modes.map((mode) => axisNamesOf(snapshot)[mode]),
    placements: modes.map((mode): Placement => {
      const axis = axisOf(grid[mode]);
      return axis ? { kind: 'snapshot', axis } : { kind: 'listed', coordinates: grid[mode].points };
    }),
    part,
  };
}
