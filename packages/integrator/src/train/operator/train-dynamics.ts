import { cflStepSize } from '@rail/imex';
import { norm, normOfSum, truncateSum, type Train } from '@rail/train';
import { isStiffTerm } from '../../operator/general/general-terms.js';
import type { MeasuredField } from '../../operator/measured-field.js';
import { largestSlope } from '../../operator/speeds.js';
import type { Dynamics } from '../../seams/dynamics.js';
import { ROUGH_TOLERANCE } from '../../tolerances.js';
import type { TrainOperand, TrainTerm } from '../problem/train-problem.js';
import type { BondCap } from '../space/bond-cap.js';
import { mapFibres } from '../space/map-cores.js';
import { peakOf } from '../space/peak.js';
import { massOf, onesOn, totalOn } from '../space/sums.js';
import { applied } from './linear-operator.js';
import type { TrainFieldEquation } from './train-field-equation.js';
import type { Trains, TrainSystem } from './train-system.js';

const hasNonlinearFlux = ({ flows }: TrainFieldEquation): boolean => flows.some(({ flux }) => flux !== 0);

/** The slope of a potential is a velocity where it multiplies a field that evolves, and then gives no second order. */
function isStiff({ capacity, problem, space }: TrainFieldEquation): boolean {
  const evolves = (operand: TrainOperand): boolean =>
    space.box.fields[space.indexOf(operand)].problem.capacity !== 0;
  const isDrift = ({ wall, operands = [] }: TrainTerm): boolean =>
    !wall && operands.some(evolves) && operands.every((operand) => !operand.derivative || !evolves(operand));
  return !!capacity || !!problem.terms?.some((term) => isStiffTerm(term) && !isDrift(term));
}

function cflStepOf(
  equation: TrainFieldEquation,
  u: Train,
  time: number,
): (times: readonly number[]) => number {
  const { grid, flows } = equation;
  const values =
    hasNonlinearFlux(equation) &&
    mapFibres(equation.whole(u, time), (mode) => (columns) => grid.unweigh(columns, mode));
  const range = values ? [-peakOf(values, -1), peakOf(values, 1)] : [0, 0];
  const waveSpeeds = flows.map(({ flux }) => largestSlope(flux, range));
  return (times) =>
    cflStepSize(
      1,
      flows.map(({ speed }, i) => waveSpeeds[i] + Math.max(...times.map((each) => speed.at(each)))),
      flows.map(({ mode }) => grid.axes[mode].spacing),
    );
}

/** What step control needs to know of the equations. A field without a time derivative is solved in any kind of step. */
export function trainDynamics({ equations, isNonlinear }: TrainSystem): Dynamics<Trains> {
  function cflStep(fields: Trains, time: number): (times: readonly number[]) => number {
    const steps = equations.map((equation, row) => cflStepOf(equation, fields[row], time));
    return (times) => Math.min(...steps.map((step) => step(times)));
  }
  return {
    evolves: equations.map(({ evolves }) => evolves),
    needsImplicit: equations.some((equation) => equation.evolves && isStiff(equation)),
    isNonlinear,
    hasConvection: equations.some(({ flows }) => flows.length > 0),
    hasNonlinearFlux: equations.some(hasNonlinearFlux),
    isDriven: equations.some(({ isDriven }) => isDriven),
    cflStep,
    // A spectral derivative has eigenvalues up to π over the spacing.
    stiffness: (fields, time) =>
      Math.PI / cflStep(fields, time)([time]) +
      Math.max(...equations.map(({ reactionRate }) => reactionRate(time))),
  };
}

export function measuredTrains(system: TrainSystem, cap: BondCap): MeasuredField<Train>[] {
  return system.equations.map(({ grid, evolves, isDriven }, row) => ({
    grid,
    evolves,
    isDriven,
    norm,
    mass: (u) => massOf(grid, [[1, u]]),
    distance: (u, level) =>
      normOfSum([
        [1, u],
        [-level, onesOn(grid)],
      ]),
    plus: (first, weight, second) =>
      truncateSum([
        [1, first],
        [weight, second],
      ]),
    rate(fields, time) {
      const explicit = system.explicitRate(row, fields, time, { budget: 0, tolerance: ROUGH_TOLERANCE, cap });
      return totalOn(grid, [...explicit, ...system.diffusiveRate(row, fields, time)], {
        tolerance: ROUGH_TOLERANCE ** 2,
      });
    },
    timesCapacity: (u, time) => totalOn(grid, applied(system.capacity(row, time).operator, [[1, u]])),
    typicalRate: (time) => system.typicalRate(row, time),
  }));
}
