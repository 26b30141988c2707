import { SchemeError } from './errors.js';

/** The CFL rule: Δt = cfl / Σᵢ (speeds[i] / spacings[i]). Infinite where nothing moves. */
export function cflStepSize(cfl: number, speeds: readonly number[], spacings: readonly number[]): number {
  if (!(cfl > 0 && cfl < Infinity)) throw new SchemeError(`cfl is ${cfl}; give a finite number above zero.`);
  if (
    speeds.length !== spacings.length ||
    !speeds.every(Number.isFinite) ||
    !spacings.every((spacing) => spacing > 0)
  ) {
    throw new SchemeError('Give the CFL rule one finite speed and one spacing above zero for each axis.');
  }
  return cfl / speeds.reduce((rate, speed, i) => rate + Math.abs(speed) / spacings[i], 0);
}

const SAFETY = 0.9;
const LEAST_FACTOR = 0.2;
const LARGEST_FACTOR = 4;

/**
 * The step to try next, given the last one's error over the allowed error, and the order of the formula
 * whose error was estimated. A ratio above 1 means that the last step should be taken again.
 */
export function adaptStepSize(stepSize: number, errorRatio: number, order: number): number {
  const factor = SAFETY * errorRatio ** (-1 / (order + 1));
  return stepSize * (factor > LEAST_FACTOR ? Math.min(factor, LARGEST_FACTOR) : LEAST_FACTOR);
}
