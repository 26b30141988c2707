import { ComputationError, InputError, svd } from '@rail/linalg';
import { firstNonFinite } from '@rail/linalg/internal';
import { contract, crossMap, dot, sum, toDense, Train, truncate, type Core } from '@rail/train';
import { coreOfFibres, fibreColumns, weightedFibres, bestEntry, type Entrywise } from '@rail/train/internal';
import { productOf } from '../samples.js';
import type { TensorFormat } from '../tensor-format.js';

/** The cores of a train. Unlike a `Train`, they may hold the NaN of a value that is not defined. */
export type Cores = readonly Core[];

/** A cross approximation that needs more is given up, since its cost would pass that of the steps. */
const CROSS_LIMITS = { maxRank: 40, maxSweeps: 10 };
const MOST_CROSS_ENTRIES = 2 ** 21;

const LEAST_ROUNDED_RANK = 16;

export const isDefined = (cores: Cores): boolean => cores.every(({ data }) => firstNonFinite(data) < 0);

const sizesOf = (cores: Cores): number[] => cores.map(({ size }) => size);

const coreOf = (data: Float64Array): Core => ({ left: 1, size: data.length, right: 1, data });

/** Values with their modes in another order. Mode k of the result is mode `from[k]` of the values. */
export function permuted(
  values: Float64Array,
  shape: readonly number[],
  from: readonly number[],
): Float64Array {
  const varying = from.filter((mode) => shape[mode] > 1);
  if (varying.every((mode, k) => k === 0 || mode > varying[k - 1])) return values;
  const strides = varying.map((mode) => productOf(shape.slice(0, mode)));
  const result = new Float64Array(values.length);
  const counters = varying.map(() => 0);
  for (let entry = 0, at = 0; entry < values.length; entry++) {
    result[entry] = values[at];
    for (let k = 0; k < varying.length; k++) {
      at += strides[k];
      if (++counters[k] < shape[varying[k]]) break;
      at -= strides[k] * counters[k];
      counters[k] = 0;
    }
  }
  return result;
}

/** The result of some work on trains, or undefined if it is out of range or beyond a cap. */
export function unlessItFails<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof ComputationError || error instanceof InputError) return undefined;
    throw error;
  }
}

/** Rounding would lose a peak beside a constant, whose norm on many axes is far larger. So only large sums get it. */
function sumOfTrains(terms: readonly Cores[], weights: readonly number[]): Cores {
  const trains = terms.map((cores, k) => sum([[weights[k], new Train(cores)]]));
  const most = Math.max(LEAST_ROUNDED_RANK, ...trains.flatMap(({ ranks }) => ranks.map((rank) => 3 * rank)));
  return trains.reduce((total, train) => {
    const both = sum([
      [1, total],
      [1, train],
    ]);
    return Math.max(...both.ranks) > most ? truncate(both) : both;
  }).cores;
}

/** Left in, each core of a single point would multiply all the entries before it. */
function withoutSinglePoints(cores: Cores): Train {
  return contract(
    new Train(cores),
    cores.map(({ size }) => (size === 1 ? [1] : undefined)),
  );
}

function approximate(operands: readonly Cores[], entrywise: Entrywise, tolerance: number): Cores | undefined {
  const entries = operands.map(() => new Float64Array(1));
  let budget = MOST_CROSS_ENTRIES;
  const map = (values: readonly number[]): number => {
    if ((budget -= values.length) < 0)
      throw new ComputationError('The cross approximation takes too many entries.');
    values.forEach((value, k) => (entries[k][0] = value));
    return entrywise(entries)[0];
  };
  return unlessItFails(
    () =>
      crossMap(
        operands.map((cores) => new Train(cores)),
        map,
        { tolerance, ...CROSS_LIMITS },
      ).cores,
  );
}

/** For trains whose core k lies along axis `order[k]`. Every argument and result is in the order of the axes. */
export function trainFormat(order: readonly number[]): TensorFormat<Cores> {
  const modes = order.map((_, axis) => order.indexOf(axis));
  const undefinedLike = (cores: Cores): Cores =>
    cores.map(({ size }) => coreOf(new Float64Array(size).fill(NaN)));
  return {
    outer: (vectors) => order.map((axis) => coreOf(vectors[axis])),
    columns(cores, axis) {
      if (!isDefined(cores)) return fibreColumns(cores[modes[axis]]);
      return svd(weightedFibres(new Train(cores))[modes[axis]]).u;
    },
    mapColumns: (cores, map) =>
      cores.map((core, mode) => {
        const columns = fibreColumns(core);
        const images = map(columns, order[mode]);
        return images === columns ? core : coreOfFibres(images, core.left);
      }),
    sum(terms, weights) {
      if (terms.length === 1 && weights[0] === 1) return terms[0];
      return unlessItFails(() => sumOfTrains(terms, weights)) ?? undefinedLike(terms[0]);
    },
    dot: (a, b) => unlessItFails(() => dot(new Train(a), new Train(b))) ?? NaN,
    entries(cores) {
      const values = unlessItFails(() => toDense(withoutSinglePoints(cores)));
      return values
        ? permuted(values, sizesOf(cores), modes)
        : new Float64Array(productOf(sizesOf(cores))).fill(NaN);
    },
    peak(cores, sign) {
      const found = unlessItFails(() => bestEntry([new Train(cores)], ([entries]) => entries, sign));
      return modes.map((mode) => found?.index[mode] ?? 0);
    },
    approximate,
  };
}
