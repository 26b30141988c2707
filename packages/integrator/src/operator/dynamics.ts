import type { Dynamics } from '../seams/dynamics.js';
import type { EquationSystem, Fields } from './equation-system.js';
import { Speeds } from './speeds.js';

/** What step control needs to know of the equations. */
export function dynamicsOf({ equations, isNonlinear }: EquationSystem): Dynamics<Fields> {
  const speeds = equations.map((equation) => new Speeds(equation));
  return {
    evolves: equations.map(({ evolves }) => evolves),
    needsImplicit: equations.some(
      ({ problem, general }) => problem.capacity !== undefined || general.isStiff,
    ),
    isNonlinear,
    hasConvection: equations.some(({ convection }) => convection.modes.length > 0),
    hasNonlinearFlux: speeds.some((each) => each.hasNonlinearFlux),
    isDriven: equations.some(({ isDriven }) => isDriven),
    cflStep(fields, time) {
      const steps = speeds.map((each, row) => each.cflStep(fields[row], time));
      return (times) => Math.min(...steps.map((step) => step(times)));
    },
    // A spectral derivative has eigenvalues up to π over the spacing.
    stiffness: (fields, time) =>
      Math.max(
        ...speeds.map(
          (each, row) =>
            Math.PI / each.cflStep(fields[row], time)([time]) + each.reactionRate(fields[row], time),
        ),
      ),
  };
}
