// A factor that couples some modes, as a train on those modes alone.
import type { TuckerParts } from '@rail/tensor/internal';
import { contract, cross, fromDense, hadamard, Train, type Core } from '@rail/train';
import { rounded } from '../../errors.js';
import { notFinite } from '../../problem/field-leaves.js';
import type { FunctionShape } from '../problem/train-problem.js';
import { mapFibres } from './map-cores.js';
import { multiply } from '@rail/linalg';
import { namingTrainData } from './naming-data.js';

export interface Shape {
  /** Ascending. Without any, the train has a single entry. */
  readonly modes: readonly number[];
  readonly train: Train;
}

/** How closely data is approximated. */
export interface DataAccuracy {
  readonly tolerance: number;
  readonly maxRank: number;
}

/** A train on these modes, without those that have a single point. */
export function shapeOf(train: Train, modes: readonly number[]): Shape {
  return {
    modes: modes.filter((_, k) => train.shape[k] > 1),
    train: contract(
      train,
      train.shape.map((size) => (size > 1 ? undefined : [1])),
    ),
  };
}

/** The core that is constant along its mode, and leaves each index of the bond as it is. */
function passingCore(rank: number, size: number): Core {
  const data = new Float64Array(rank * size * rank);
  for (let a = 0; a < rank; a++) for (let i = 0; i < size; i++) data[a + rank * (i + size * a)] = 1;
  return { left: rank, size, right: rank, data };
}

/** The shape as a train on more modes, with these sizes. It is constant along the new ones. */
export function spread({ modes, train }: Shape, all: readonly number[], sizes: readonly number[]): Train {
  let rank = 1;
  const cores = all.map((mode) => {
    const core = train.cores[modes.indexOf(mode)] ?? passingCore(rank, sizes[mode]);
    rank = core.right;
    return core;
  });
  const [first] = cores;
  const scale = train.cores[0].data[0];
  return new Train(modes.length > 0 ? cores : cores.with(0, { ...first, data: first.data.map(() => scale) }));
}

export function productOfShapes(
  a: Shape,
  b: Shape,
  sizes: readonly number[],
  { tolerance }: DataAccuracy,
): Shape {
  const modes = [...new Set([...a.modes, ...b.modes])].sort((first, second) => first - second);
  const all = modes.length > 0 ? modes : [0];
  return shapeOf(hadamard(spread(a, all, sizes), spread(b, all, sizes), { tolerance: tolerance / 10 }), all);
}

/** A Tucker tensor whose x, y and z are these modes. Those that it has beyond them have a single point. */
export function shapeOfTucker({ core, factors }: TuckerParts, modes: readonly number[]): Shape {
  const modeOf = (k: number): number => modes[k] ?? -1;
  const sorted = [0, 1, 2].sort((a, b) => modeOf(a) - modeOf(b));
  const [nx, ny] = core.shape;
  const [a, b, c] = sorted.map((k) => [1, nx, nx * ny][k]);
  const shape = sorted.map((k) => core.shape[k]);
  const values = new Float64Array(core.data.length);
  for (let k = 0, at = 0; k < shape[2]; k++) {
    for (let j = 0; j < shape[1]; j++)
      for (let i = 0; i < shape[0]; i++) values[at++] = core.data[a * i + b * j + c * k];
  }
  const train = mapFibres(
    fromDense(shape, values),
    (k) => (columns) => multiply(factors[sorted[k]], columns),
  );
  return shapeOf(train, sorted.map(modeOf));
}

/** A function's values by cross approximation. `points` has those of every mode. */
export function shapeOfFunction(
  { at, axes, peaks = [] }: FunctionShape,
  modes: readonly number[],
  points: readonly Float64Array[],
  { name, time, tolerance, maxRank }: DataAccuracy & { name: string; time: number },
): Shape {
  const sorted = [...modes.keys()].sort((a, b) => modes[a] - modes[b]);
  const lines = sorted.map((k) => points[modes[k]]);
  const point = new Float64Array(modes.length);
  const valueAt = (index: readonly number[]): number => {
    for (let j = 0; j < sorted.length; j++) point[sorted[j]] = lines[j][index[j]];
    const value = at(point, time);
    if (Number.isFinite(value)) return value;
    const place = axes.map((axis, k) => `${axis} = ${rounded(point[k])}`);
    throw notFinite(name, value, `${place.join(', ')}, t = ${rounded(time)}`);
  };
  const nearest = (line: Float64Array, x: number): number =>
    line.reduce((best, each, i) => (Math.abs(each - x) < Math.abs(line[best] - x) ? i : best), 0);
  const pivots = peaks.map((peak) => sorted.map((k, j) => nearest(lines[j], peak[k])));
  const sizes = lines.map(({ length }) => length);
  const train = namingTrainData(name, () => cross(sizes, valueAt, { tolerance, maxRank, pivots }));
  return shapeOf(
    train,
    sorted.map((k) => modes[k]),
  );
}
