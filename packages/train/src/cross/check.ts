// The error of an approximation, from fresh points. Uniform points alone would miss a peak in many dimensions.
import { allocate, type Random } from '@rail/linalg/internal';
import { mirrored, type Core } from '../core.js';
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
 * Draws the modes from last to first. The probability follows the squared entries, or their sizes if it
 * `reachesTails`. About one mode of each point is drawn uniformly, so any point can occur.
 */
function drawFrom(rightOrthogonal: readonly Core[], reachesTails: boolean, random: Random): Draw {
  const uniformShare = 1 / (1 + rightOrthogonal.length);
  let row: Float64Array = Float64Array.of(1);
  let logProbability = 0;
  const index = rightOrthogonal.map(({ left, size, right, data }) => {
    const [rows, weights] = [allocate(size * right), allocate(size)];
    for (let b = 0, at = 0; b < right; b++) {
      for (let i = 0; i < size; i++) {
        let value = 0;
        for (let a = 0; a < left; a++) value += row[a] * data[at++];
        rows[b + right * i] = value;
        weights[i] += value * value;
      }
    }
    let total = 0;
    for (let i = 0; i < size; i++) total += weights[i] = reachesTails ? Math.sqrt(weights[i]) : weights[i];
    const probabilityOf = (i: number): number =>
      total === 0 ? 1 / size : uniformShare / size + ((1 - uniformShare) * weights[i]) / total;
    let i = 0;
    for (let rest = random() - probabilityOf(0); rest > 0 && i < size - 1;) rest -= probabilityOf(++i);
    logProbability += Math.log2(probabilityOf(i));
    const length = (reachesTails ? weights[i] : Math.sqrt(weights[i])) || 1;
    row = rows.subarray(right * i, right * (i + 1));
    for (let b = 0; b < right; b++) row[b] /= length;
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
    return [false, true].map((reachesTails) =>
      Array.from({ length: count }, () => drawFrom(cores, reachesTails, random)),
    );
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
