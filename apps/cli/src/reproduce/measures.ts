import type { Slice } from '@rail/plot';
import type { Sample } from './trace.js';

export const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

/** The paper's average rank. */
export const meanRank = ({ rank }: Sample): number => mean(rank);

export const peakRank = (history: readonly Sample[]): number => Math.max(...history.map(meanRank));

/** The average rank, averaged over the steps too. */
export const typicalRank = (history: readonly Sample[]): number => mean(history.map(meanRank));

export function isRising(values: readonly number[]): boolean {
  return values.every((value, i) => i === 0 || value > values[i - 1]);
}

/** Whether the values never rise, and end below their start. */
export function isDeclining(values: readonly number[]): boolean {
  return (
    values.every((value, i) => i === 0 || value <= values[i - 1]) && values[values.length - 1] < values[0]
  );
}

/** The least-squares slope of log y against log x. */
export function logSlope(x: readonly number[], y: readonly number[]): number {
  const [across, up] = [x, y].map((values) => {
    const logs = values.map(Math.log);
    return logs.map((value) => value - mean(logs));
  });
  return mean(across.map((value, i) => value * up[i])) / mean(across.map((value) => value * value));
}

/** The change of a moment at each step, as a part of the initial mass. */
export function drifts(history: readonly Sample[], moment: (sample: Sample) => number): number[] {
  return history.map((sample) => (moment(sample) - moment(history[0])) / history[0].mass);
}

export const largestSize = (values: readonly number[]): number => Math.max(...values.map(Math.abs));

/** The largest difference quotient along x. */
export function steepestSlope({ x, values }: Slice): number {
  let steepest = 0;
  for (let at = 1; at < values.length; at++) {
    const i = at % x.length;
    if (i > 0) steepest = Math.max(steepest, Math.abs((values[at] - values[at - 1]) / (x[i] - x[i - 1])));
  }
  return steepest;
}

/** The angle between the x axis and the long axis of a blob at the origin, from 0 to 90 degrees. */
export function tilt({ x, y, values }: Slice): number {
  let [stretch, shear] = [0, 0];
  for (let j = 0, at = 0; j < y.length; j++) {
    for (let i = 0; i < x.length; i++) {
      const weight = values[at++] ** 2;
      stretch += weight * (x[i] ** 2 - y[j] ** 2);
      shear += weight * 2 * x[i] * y[j];
    }
  }
  return (Math.abs(Math.atan2(shear, stretch)) * 90) / Math.PI;
}
