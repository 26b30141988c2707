import { cflStepSize } from '@rail/imex';
import { extremes } from '@rail/tensor';
import { asTucker, perMode, sampleSubgrid, type TuckerParts } from '@rail/tensor/internal';
import type { Equation } from './equation.js';
import type { Flux } from '../problem/flux.js';
import type { SampledField } from '../space/sample-field.js';
import { slopeOf } from './derivative-in-u.js';
import { cachedInTime } from '../space/cached-in-time.js';
import { total, type Term } from '../space/term.js';

const FLUX_SAMPLES = 64;
const REACTION_SAMPLES = 9;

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
export function largestSlope(flux: Flux, [low, high]: readonly number[]): number {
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

/** How fast one field's explicit terms act. */
export class Speeds {
  readonly hasNonlinearFlux: boolean;
  private readonly flowSpeeds: ((time: number) => number)[];
  private readonly linearRate: (time: number) => number;

  constructor(private readonly equation: Equation) {
    const { modes, velocity, flux } = equation.convection;
    const largest = (field: SampledField): ((time: number) => number) =>
      cachedInTime(field.isSteady, (time) => largestSpeed(field.at(time)));
    this.hasNonlinearFlux = modes.some((mode) => flux[mode] !== 0);
    this.flowSpeeds = modes.map((mode) => largest(velocity[mode]));
    this.linearRate = largest(equation.reactions.rate);
  }

  /** The step with a CFL number of 1, as a function of the times at which the velocity is looked at. */
  cflStep(u: TuckerParts, time: number): (times: readonly number[]) => number {
    const { grid, convection } = this.equation;
    const { modes, flux } = convection;
    const range = this.hasNonlinearFlux ? rangeOf(this.pointValues(u, time)) : [0, 0];
    const waveSpeeds = modes.map((mode) => largestSlope(flux[mode], range));
    const spacings = modes.map((mode) => grid.axes[mode].spacing);
    return (times) =>
      cflStepSize(
        1,
        waveSpeeds.map((speed, i) => speed + Math.max(...times.map(this.flowSpeeds[i]))),
        spacings,
      );
  }

  /** The largest |∂reaction/∂u|, on a coarse subgrid. */
  reactionRate(u: TuckerParts, time: number): number {
    const { grid, problem } = this.equation;
    if (!problem.reaction) return this.linearRate(time);
    const rows = perMode((mode) => {
      const { n } = grid.axes[mode];
      const count = Math.min(n, REACTION_SAMPLES);
      return Array.from({ length: count }, (_, i) => Math.floor(((i + 0.5) * n) / count));
    });
    const { shape, data } = sampleSubgrid(this.pointValues(u, time), rows);
    const slope = slopeOf(problem.reaction, largestSize(data));
    const slopes = data.map((value, at) => {
      const index = [
        at % shape[0],
        Math.floor(at / shape[0]) % shape[1],
        Math.floor(at / (shape[0] * shape[1])),
      ];
      return slope(value, ...perMode((mode) => grid.points[mode][rows[mode][index[mode]]]), time);
    });
    return this.linearRate(time) + largestSize(slopes.filter(Number.isFinite));
  }

  private pointValues(u: TuckerParts, time: number): TuckerParts {
    return this.equation.grid.pointValues(this.equation.whole(u, time));
  }
}
