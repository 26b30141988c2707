// The error of an approximation, from fresh points. Uniform points alone would miss a peak in many dimensions.
import type { Random } from '@rail/linalg/internal';
import { rowTimesSlice, mirrored, type Core } from '../core.js';
import { entry } from '../evaluate.js';
import { orthogonalForm } from '../orthogonalize.js';
import type { Train } from '../train.js';
import type { Index, Sampler } from './sampler.js';

/** An index, with the base-2 logarithm of the probability of drawing it. */
interface Draw {
  readonly index: Index;
  readonly logProbability: number;
}

export interface Check {
  /** The estimate of the Frobenius error, relative to the approximation's norm. */
  readonly error: number;
  /** The points, with those first that add most to the error. */
  readonly worst: Index[];
}

function drawUniform(shape: readonly number[], random: Random): Draw {
  return {
    index: shape.map((size) => Math.floor(size * random())),
    logProbability: -shape.reduce((total, size) => total + Math.log2(size), 0),
  };
}

/**
 * Draws the modes from last to first. With `power` 1 the probability follows the squared entries, and with 1/2 it
 * reaches further into their tails. About one mode of each point is drawn uniformly, so any point can occur.
 */
function drawFrom(rightOrthogonal: readonly Core[], power: number, random: Random): Draw {
  const uniformShare = 1 / (1 + rightOrthogonal.length);
  let row = [1];
  let logProbability = 0;
  const index = rightOrthogonal.map((core) => {
    const rows = Array.from({ length: core.size }, (_, i) => rowTimesSlice(row, core, i));
    const squares = rows.map((each) => each.reduce((total, value) => total + value * value, 0));
    const weights = squares.map((square) => square ** power);
    const total = weights.reduce((a, b) => a + b);
    const probabilityOf = (i: number): number =>
      total === 0 ? 1 / core.size : uniformShare / core.size + ((1 - uniformShare) * weights[i]) / total;
    let i = 0;
    for (let rest = random() - probabilityOf(0); rest > 0 && i < core.size - 1;) rest -= probabilityOf(++i);
    logProbability += Math.log2(probabilityOf(i));
    row = rows[i].map((value) => value / (Math.sqrt(squares[i]) || 1));
    return i;
  });
  return { index: index.reverse(), logProbability };
}

/** Sets of points: a uniform one, and two that follow each guide. */
export function drawPoints(
  shape: readonly number[],
  guides: readonly Train[],
  count: number,
  random: Random,
): Draw[][] {
  const guided = guides.flatMap((guide) => {
    const cores = mirrored(orthogonalForm(guide).cores);
    return [1, 0.5].map((power) => Array.from({ length: count }, () => drawFrom(cores, power, random)));
  });
  return [Array.from({ length: count }, () => drawUniform(shape, random)), ...guided];
}

/**
 * Each set of points gives an unbiased estimate of the squared error, by importance sampling, and the largest counts.
 * The error at a `known` point is a lower bound.
 */
export function checkAgainst(
  sampler: Sampler,
  train: Train,
  sets: readonly Draw[][],
  known: readonly Index[],
): Check {
  const form = orthogonalForm(train);
  const logNorm = form.norm === 0 ? 0 : form.exponent + Math.log2(form.norm);
  const logError = (index: Index): number =>
    Math.log2(Math.abs(sampler.at(index) - entry(train, index))) - logNorm;
  const parts = [
    ...sets.map((draws) =>
      draws.map(({ index, logProbability }) => ({
        index,
        log: 2 * logError(index) - logProbability - Math.log2(draws.length),
      })),
    ),
    ...known.map((index) => [{ index, log: 2 * logError(index) }]),
  ];
  const squares = parts.reduce(
    (most, set) =>
      Math.max(
        most,
        set.reduce((total, { log }) => total + 2 ** log, 0),
      ),
    0,
  );
  const sorted = parts.flat().sort((a, b) => b.log - a.log || 0);
  return {
    error: form.norm === 0 && sorted[0].log > -Infinity ? Infinity : Math.sqrt(squares),
    worst: sorted.map(({ index }) => index),
  };
}
