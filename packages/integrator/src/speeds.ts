import { cflStepSize } from '@rail/imex';
import { extremes } from '@rail/tensor';
import { asTucker, type TuckerParts } from '@rail/tensor/internal';
import type { Equation } from './equation.js';
import type { Flux } from './flux.js';
import { cachedInTime } from './steadiness.js';
import { total, type Term } from './term.js';

const FLUX_SAMPLES = 64;

const largestSize = (values: ArrayLike<number>): number => {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
};

function rangeOf(tensor: TuckerParts): [number, number] {
  const { least, greatest } = extremes(asTucker(tensor));
  return [least, greatest];
}

function largestSpeed(terms: readonly Term[]): number {
  if (terms.length === 0) return 0;
  const [{ weight, core, factors }] = terms;
  if (terms.length > 1 || core.data.length > 1) return largestSize(rangeOf(total(terms)));
  return factors.reduce(
    (product, factor) => product * largestSize(factor.data),
    Math.abs(weight * core.data[0]),
  );
}

/** The largest |f′(u)| for u from `low` to `high`, by differences that stay in that range where it has a width. */
function largestSlope(flux: Flux, [low, high]: readonly number[]): number {
  if (flux === 0) return 0;
  const size = Math.max(-low, high);
  if (typeof flux === 'object') return 2 * Math.abs(flux.coefficient) * size;
  const h = 1e-7 * size || 1e-30;
  const slopes = Array.from({ length: FLUX_SAMPLES + 1 }, (_, i) => {
    const u = low + (Math.max(0, high - low - h) * i) / FLUX_SAMPLES;
    return (flux(u + h) - flux(u)) / h;
  });
  // The step itself reports a flux that is not finite, with the place.
  return largestSize(slopes.filter(Number.isFinite));
}

/** The speeds of a problem, for the CFL rule. */
export class Speeds {
  private readonly ofVelocity: ((time: number) => number)[];
  private readonly ofFlux = new WeakMap<TuckerParts, number[]>();

  constructor(private readonly equation: Equation) {
    const { modes, velocity } = equation.convection;
    this.ofVelocity = modes.map((mode) =>
      cachedInTime(velocity[mode].isSteady, (time) => largestSpeed(velocity[mode].at(time))),
    );
  }

  /** The step with a CFL number of 1, for the solution at the first time and the velocity at all of them. */
  unitStep(solution: TuckerParts, times: readonly number[]): number {
    const { convection, grid } = this.equation;
    const speeds = this.fluxSpeeds(solution, times[0]).map(
      (speed, i) => speed + Math.max(...times.map(this.ofVelocity[i])),
    );
    return cflStepSize(
      1,
      speeds,
      convection.modes.map((mode) => grid.axes[mode].spacing),
    );
  }

  private fluxSpeeds(solution: TuckerParts, time: number): number[] {
    const { convection, grid } = this.equation;
    const fluxes = convection.modes.map((mode) => convection.flux[mode]);
    if (fluxes.every((flux) => flux === 0)) return fluxes.map(() => 0);
    if (!this.ofFlux.has(solution)) {
      const range = rangeOf(grid.pointValues(this.equation.whole(solution, time)));
      this.ofFlux.set(
        solution,
        fluxes.map((flux) => largestSlope(flux, range)),
      );
    }
    return this.ofFlux.get(solution) as number[];
  }
}
