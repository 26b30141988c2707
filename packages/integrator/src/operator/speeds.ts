import { cflStepSize } from '@rail/imex';
import { extremes } from '@rail/tensor';
import { asTucker, type TuckerParts } from '@rail/tensor/internal';
import type { Equation } from './equation.js';
import type { Flux } from '../problem/flux.js';
import type { Dynamics } from '../seams/dynamics.js';
import { cachedInTime } from '../space/cached-in-time.js';
import { total, type Term } from '../space/term.js';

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

/** What step control needs to know of the equation. */
export function dynamicsOf(equation: Equation): Dynamics<TuckerParts> {
  const { grid, convection, isDriven } = equation;
  const { modes, velocity } = convection;
  const fluxes = modes.map((mode) => convection.flux[mode]);
  const hasNonlinearFlux = fluxes.some((flux) => flux !== 0);
  const spacings = modes.map((mode) => grid.axes[mode].spacing);
  const flowSpeeds = modes.map((mode) =>
    cachedInTime(velocity[mode].isSteady, (time) => largestSpeed(velocity[mode].at(time))),
  );
  return {
    hasConvection: modes.length > 0,
    hasNonlinearFlux,
    isDriven,
    cflStep(solution, time) {
      const range = hasNonlinearFlux ? rangeOf(grid.pointValues(equation.whole(solution, time))) : [0, 0];
      const waveSpeeds = fluxes.map((flux) => largestSlope(flux, range));
      return (times) =>
        cflStepSize(
          1,
          waveSpeeds.map((speed, i) => speed + Math.max(...times.map(flowSpeeds[i]))),
          spacings,
        );
    },
  };
}
