import type { PointFunction } from '@rail/integrator';

/** Below this diffusion the series cancels too badly for eight digits. */
export const LEAST_DIFFUSION = 0.05;

const TERMS = 40;

/** Iₖ(x)/I₀(x) for k below TERMS, by the backward recurrence of the ratios. */
function besselRatios(x: number): number[] {
  const steps: number[] = [];
  for (let k = 3 * TERMS, ratio = 0; k >= 1; k--) steps[k] = ratio = 1 / ((2 * k) / x + ratio);
  const ratios = [1];
  for (let k = 1; k < TERMS; k++) ratios[k] = ratios[k - 1] * steps[k];
  return ratios;
}

/** The solution of Burgers' equation from sin(x + y + z), by the Cole-Hopf transform in s = x + y + z. */
export function coleHopf(d: number): PointFunction {
  const ratios = besselRatios(1 / (2 * d));
  let weights: number[] = [];
  let weightsTime = NaN;
  return (x, y, z, t) => {
    if (t !== weightsTime) {
      weights = ratios
        .map((ratio, k) => ratio * Math.exp(-3 * d * k * k * t))
        .filter((weight) => weight > 1e-22);
      weightsTime = t;
    }
    const [cosine, sine] = [Math.cos(x + y + z), Math.sin(x + y + z)];
    let [top, bottom, cos, sin] = [0, 1, 1, 0];
    for (let k = 1; k < weights.length; k++) {
      const turned = cos * cosine - sin * sine;
      sin = sin * cosine + cos * sine;
      cos = turned;
      top += k * weights[k] * sin;
      bottom += 2 * weights[k] * cos;
    }
    return (4 * d * top) / bottom;
  };
}
