// Sources, initial states and the data of walls, as sums of trains.
import type { FlatMatrix } from '@rail/linalg';
import { asColumn } from '@rail/linalg/internal';
import type { Axis } from '@rail/spectral';
import { perMode } from '@rail/tensor/internal';
import { outer, type Summand, type Train } from '@rail/train';
import { ofData } from '../../errors.js';
import { amplitudeOf } from '../../problem/field-leaves.js';
import { ignoresTime } from '../../problem/steadiness.js';
import { cachedInTime } from '../../space/cached-in-time.js';
import { lineValues, sampleShape } from '../../space/sample-field.js';
import { scaleRows } from '@rail/linalg/internal';
import { trainLeaves, type LeafShape, type TrainLeaf } from '../problem/train-leaves.js';
import type { TrainField } from '../problem/train-problem.js';
import { mapFibres } from './map-cores.js';
import {
  productOfShapes,
  shapeOfFunction,
  shapeOfTucker,
  spread,
  type DataAccuracy,
  type Shape,
} from './shape.js';

/** Where and how closely data is sampled. The lists have an entry for each mode. */
export interface TrainSampling extends DataAccuracy {
  readonly axisNames: readonly string[];
  readonly points: readonly Float64Array[];
  /** Along an axis that is given, what has breaks is projected. */
  readonly axes: readonly (Axis | undefined)[];
  /** Applied to the point values along each mode. Default: none. */
  readonly transform?: (columns: FlatMatrix, mode: number) => FlatMatrix;
}

/** Something that may change with time. */
export interface InTime<Value> {
  readonly isSteady: boolean;
  at(time: number): Value;
}

export interface TrainData extends InTime<Summand[]> {
  readonly isZero: boolean;
}

/** The value is kept for all times if it is steady, and else for the last. */
export function inTime<Value>(isSteady: boolean, at: (time: number) => Value): InTime<Value> {
  return { isSteady, at: cachedInTime(isSteady, at) };
}

/** The product of some shapes, or nothing if there are none. */
export function joinedShapes(
  shapes: readonly InTime<Shape>[],
  sizes: readonly number[],
  accuracy: DataAccuracy,
): InTime<Shape> | undefined {
  if (shapes.length <= 1) return shapes[0];
  return inTime(
    shapes.every(({ isSteady }) => isSteady),
    (time) => shapes.map((shape) => shape.at(time)).reduce((a, b) => productOfShapes(a, b, sizes, accuracy)),
  );
}

export function sampledShape(shape: LeafShape, name: string, sampling: TrainSampling): InTime<Shape> {
  const { points, axes, tolerance, maxRank } = sampling;
  const { modes } = shape;
  if ('wide' in shape)
    return inTime(ignoresTime(shape.wide.at, 1), (time) =>
      shapeOfFunction(shape.wide, modes, points, { name, time, tolerance, maxRank }),
    );
  const sampled = sampleShape(shape.small, name, {
    tolerance,
    maxRank,
    points: perMode((k) => points[modes[k]] ?? Float64Array.of(0)),
    axes: perMode((k) => axes[modes[k]]),
  });
  return inTime(!sampled.variation.includes('moving'), (time) => shapeOfTucker(sampled.at(time), modes));
}

function sampledLeaf({ lines, shapes }: TrainLeaf, name: string, sampling: TrainSampling): InTime<Train> {
  const { axisNames, points, axes, transform = (columns) => columns } = sampling;
  const sizes = points.map(({ length }) => length);
  const shape = joinedShapes(
    shapes.map((each) => sampledShape(each, name, sampling)),
    sizes,
    sampling,
  );
  const vectors = lines.map((line, mode) =>
    inTime(!line || ignoresTime(line, 1), (time) =>
      lineValues(
        line,
        name,
        { points: points[mode], axis: axes[mode], axisName: axisNames[mode], role: 'data' },
        time,
      ),
    ),
  );
  return inTime((shape?.isSteady ?? true) && vectors.every(({ isSteady }) => isSteady), (time) => {
    if (!shape) return outer(vectors.map((vector, mode) => transform(asColumn(vector.at(time)), mode).data));
    return mapFibres(
      spread(shape.at(time), [...sizes.keys()], sizes),
      (mode) => (columns) => transform(scaleRows(columns, vectors[mode].at(time)), mode),
    );
  });
}

/** Each term is approximated alone, so that a faint one is not lost beside a strong one. */
export function sampleData(field: TrainField, name: string, sampling: TrainSampling): TrainData {
  const leaves = trainLeaves(field, sampling.axisNames, name);
  const trains = leaves.map((leaf) => sampledLeaf(leaf, name, sampling));
  return {
    isZero: leaves.length === 0,
    isSteady:
      trains.every(({ isSteady }) => isSteady) &&
      leaves.every(({ amplitudes }) => amplitudes.every(Number.isFinite)),
    at: ofData((time) =>
      leaves.map((leaf, i): Summand => [amplitudeOf(leaf, name, time), trains[i].at(time)]),
    ),
  };
}
