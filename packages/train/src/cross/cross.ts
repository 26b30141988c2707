import { ComputationError, InputError } from '@rail/linalg';
import {
  requireInteger,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
  seededRandom,
} from '@rail/linalg/internal';
import { entryCount, fromDense } from '../construct.js';
import { mirrored } from '../core.js';
import { orthogonalForm } from '../orthogonalize.js';
import { norm } from '../products.js';
import { requireIndex, requireList, requireShape, requireTrain, Train } from '../train.js';
import { truncate } from '../truncate.js';
import { checkAgainst, drawPoints } from './check.js';
import { Sampler, type Index, type Source } from './sampler.js';
import { crossSweep } from './sweep.js';

/** Options of {@link cross} and {@link crossMap}. */
export interface CrossOptions {
  /** The Frobenius error, relative to the result's norm. Default: 1e-8. */
  readonly tolerance?: number;
  /** The same as an absolute error. The larger of the two counts. Default: 0. */
  readonly absoluteTolerance?: number;
  /** Indices that must be looked at, such as the places of narrow peaks. */
  readonly pivots?: readonly (readonly number[])[];
  /** A bond that needs a larger rank throws a {@link RankError}. Default: 200. */
  readonly maxRank?: number;
  /** Default: 30. */
  readonly maxSweeps?: number;
  /** Default: 1. */
  readonly seed?: number;
}

/** Up to this many entries, all are evaluated. */
const MOST_TABULATED = 4096;
const POINTS_PER_SET = 200;
/** The estimate must be within this part of the tolerance, as it scatters. */
const MARGIN = 0.5;
const LEAST_SWEEP_TOLERANCE = 1e-15;
/** The largest relative error that an absolute tolerance allows. */
const LOOSEST = 100;

function checkedOptions(options: CrossOptions, shape: readonly number[]): Required<CrossOptions> {
  requireKnownKeys(
    options,
    ['tolerance', 'absoluteTolerance', 'pivots', 'maxRank', 'maxSweeps', 'seed'],
    'the options of cross',
  );
  const {
    tolerance = 1e-8,
    absoluteTolerance = 0,
    pivots = [],
    maxRank = 200,
    maxSweeps = 30,
    seed = 1,
  } = options;
  requirePositive(tolerance, 'tolerance');
  requireNonNegative(absoluteTolerance, 'absoluteTolerance');
  requireInteger(maxRank, 'maxRank', 1);
  requireInteger(maxSweeps, 'maxSweeps', 1);
  requireInteger(seed, 'seed', 0);
  for (const pivot of pivots) requireIndex(pivot, shape);
  return { tolerance, absoluteTolerance, pivots, maxRank, maxSweeps, seed };
}

function tabulate(sampler: Sampler): Float64Array {
  return Float64Array.from({ length: entryCount(sampler.shape) }, (_, at) => {
    let rest = at;
    return sampler.at(
      sampler.shape.map((size) => {
        const index = rest % size;
        rest = (rest - index) / size;
        return index;
      }),
    );
  });
}

function approximate(source: Source, options: CrossOptions): Train {
  const { shape, trains } = source;
  const {
    tolerance: least,
    absoluteTolerance,
    pivots,
    maxRank,
    maxSweeps,
    seed,
  } = checkedOptions(options, shape);
  const [forward, backward] = [new Sampler(source, false), new Sampler(source, true)];
  if (shape.length === 1 || entryCount(shape) <= MOST_TABULATED)
    return fromDense(shape, tabulate(forward), { tolerance: least, absoluteTolerance, maxRank });

  const random = seededRandom(seed);
  const reversed = (indices: readonly Index[]): Index[] => indices.map((index) => index.toReversed());
  const known = [...pivots, shape.map((size) => size >> 1)];
  let extra = [
    ...known,
    ...drawPoints(shape, trains, 2, random)
      .flat()
      .map(({ index }) => index),
  ];
  let suffixes: Index[][] = shape.slice(1).map(() => []);
  let tolerance = least;
  let sweepPart = 1 / 100;
  let [error, largestRank] = [Infinity, 0];
  for (let sweep = 0; sweep < maxSweeps; sweep++) {
    const isMirrored = sweep % 2 === 1;
    const sweepTolerance = Math.max(LEAST_SWEEP_TOLERANCE, sweepPart * tolerance);
    const { cores, prefixes } = isMirrored
      ? crossSweep(backward, suffixes, reversed(extra), sweepTolerance)
      : crossSweep(forward, suffixes, extra, sweepTolerance);
    suffixes = prefixes.map(reversed).reverse();
    const interpolant = new Train(isMirrored ? mirrored(cores) : cores);
    if (absoluteTolerance > 0)
      tolerance = Math.max(least, Math.min(LOOSEST, absoluteTolerance / norm(interpolant)));
    const train = truncate(interpolant, { tolerance: (MARGIN * tolerance) / 2, maxRank });
    const check = checkAgainst(
      forward,
      train,
      drawPoints(shape, [train, ...trains], POINTS_PER_SET, random),
      known,
    );
    error = check.error;
    if (sweep > 0 && error <= MARGIN * tolerance) {
      if (trains.length > 0 || orthogonalForm(train).norm > 0) return train;
      throw new ComputationError(
        'The function was zero wherever cross looked; give pivots at which it is not.',
      );
    }
    // A rank that stands still while the error is too large means that the sweeps cut too much.
    const rank = Math.max(...interpolant.ranks);
    if (rank <= largestRank) sweepPart /= 10;
    if (rank > 2 * maxRank + 20) break;
    largestRank = Math.max(rank, largestRank);
    extra = [...pivots, ...check.worst.slice(0, 4 + (rank >> 1))];
    // A point that once showed an error is checked again, so that no later sweep loses what it found.
    known.push(...check.worst.slice(0, 4));
  }
  throw new ComputationError(
    `Cross approximation stopped with an error of about ${error.toPrecision(2)}, too much for the tolerance ${tolerance}; ` +
      'raise maxSweeps or maxRank, loosen the tolerance, or give pivots.',
  );
}

/** A train from few entries of a tensor. It is checked on fresh points, and a ComputationError is thrown if it fails. */
export function cross(
  shape: readonly number[],
  entry: (index: readonly number[]) => number,
  options: CrossOptions = {},
): Train {
  requireShape(shape);
  requireFunction(entry);
  return approximate({ shape, trains: [], value: (_, index) => entry(index) }, options);
}

/** {@link cross} for a function of the entries that some trains have at each index. */
export function crossMap(
  trains: readonly Train[],
  map: (entries: readonly number[], index: readonly number[]) => number,
  options: CrossOptions = {},
): Train {
  requireList(trains, 'The trains');
  for (const train of trains) requireTrain(train, trains[0]?.shape);
  requireFunction(map);
  return approximate({ shape: trains[0].shape, trains, value: map }, options);
}

function requireFunction(value: unknown): void {
  if (typeof value !== 'function')
    throw new InputError('Give the entries as a function that returns a number.');
}
