import { separable, type SeparableField } from '@rail/integrator';
import type { Triple } from '@rail/tensor';

export const coordinate = (value: number): number => value;

/** How a normal distribution along one axis moves and spreads. */
export type Spreading = (t: number) => { mean: number; variance: number };

/** A product of three normal distributions, with this mass. */
export function normalBlob(mass: number, spreading: Triple<Spreading>): SeparableField {
  const [x, y, z] = spreading.map((at) => (place: number, t: number): number => {
    const { mean, variance } = at(t);
    return Math.exp(-((place - mean) ** 2) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);
  });
  return separable(mass, { x, y, z });
}

/** exp(−Σ sharpness[i]·(xᵢ − centre[i])²) at t = 0, then spread by a diffusion d in free space. */
export function diffusingBlob(sharpness: Triple<number>, centre: Triple<number>, d: number): SeparableField {
  const [x, y, z] = sharpness.map((a, i): Spreading => (t) => ({
    mean: centre[i],
    variance: 1 / (2 * a) + 2 * d * t,
  }));
  return normalBlob(Math.sqrt(Math.PI ** 3 / (sharpness[0] * sharpness[1] * sharpness[2])), [x, y, z]);
}
