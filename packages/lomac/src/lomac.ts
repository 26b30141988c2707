import { euclideanNorm, requireKnownKeys } from '@rail/linalg/internal';
import type { Truncation } from '@rail/tensor';
import {
  addToCorner,
  asTucker,
  orthonormalParts,
  scaleBlock,
  truncateParts,
  type Block,
} from '@rail/tensor/internal';
import { requireOnGrid } from './grid.js';
import { requireChoice, requireConservationOptions, type ConservationOptions } from './options.js';
import { MomentProjection } from './projection.js';
import { reviewConservation } from './review.js';
import { errorBudget, truncateConserving } from './truncate.js';

/** The settings of {@link lomac}. */
export interface LomacOptions extends ConservationOptions {
  /** The stages of a step that conserve; the others get a plain HOSVD. Default: 'all'. */
  readonly stages?: 'all' | 'last';
}

/** A moment below this part of them all is rounding. */
const NOISE = 1e-14;

/** The momentum and the energy alone. Their rounding errors are dropped, since a solution may decay far below them. */
function withoutMass(moments: Block, unitMass: Block): Block {
  const mass = moments.data[0] / unitMass.data[0];
  const noise = NOISE * euclideanNorm(moments.data);
  const data = moments.data
    .map((moment, at) => moment - mass * unitMass.data[at])
    .map((rest) => (Math.abs(rest) > noise ? rest : 0));
  return { shape: moments.shape, data };
}

/**
 * The conservative truncation for a time integrator. Mass follows the sources and walls; momentum and
 * energy keep their initial values, with a warning if the equation does not conserve them.
 */
export function lomac(options: LomacOptions): Truncation {
  requireKnownKeys(options, ['conserve', 'weight', 'stages'], 'the options of lomac');
  requireConservationOptions(options);
  const { conserve, weight, stages = 'all' } = options;
  requireChoice(stages, ['all', 'last'], 'stages');
  return {
    start(grid, initial) {
      requireOnGrid(initial, grid, 'The initial state');
      const projection = new MomentProjection(grid, orthonormalParts(initial), { conserve, weight });
      const initialMoments = projection.measure(initial);
      const masslessMoments = withoutMass(initialMoments, projection.unitMass);
      return {
        budget: (solution, tolerance) => errorBudget(solution, projection, tolerance),
        truncate(solution, { budget, massGain, mass, isLast }) {
          if (stages === 'last' && !isLast) return asTucker(truncateParts(solution, budget));
          const target = scaleBlock(projection.unitMass, mass ?? massGain);
          addToCorner(target, 1, mass === undefined ? initialMoments : masslessMoments);
          return asTucker(truncateConserving(solution, projection, target, budget));
        },
        review: (solution, rate, duration) => reviewConservation(grid, conserve, solution, rate, duration),
      };
    },
  };
}
