import { InputError } from '@rail/integrator';
import { advectionDiffusion } from './advection-diffusion.js';
import type { BuiltInProblem } from './built-in.js';
import { burgers, burgersManufactured } from './burgers.js';
import { fokkerPlanck } from './fokker-planck.js';
import { heat } from './heat.js';
import { rampManufactured, rotationManufactured } from './manufactured-rotations.js';
import { ramp, rotation, rotationDiagonal } from './rotations.js';

/** The experiments of the 3d-RAIL paper, and a heat equation. */
export const builtInProblems: readonly BuiltInProblem[] = [
  advectionDiffusion,
  rotation,
  rotationManufactured,
  rotationDiagonal,
  ramp,
  rampManufactured,
  fokkerPlanck,
  burgers,
  burgersManufactured,
  heat,
];

/** The problem of this name. Throws an InputError that lists the names. */
export function builtInProblem(name: string): BuiltInProblem {
  const found = builtInProblems.find((problem) => problem.name === name);
  if (found) return found;
  throw new InputError(
    `Unknown problem ${JSON.stringify(name)}; use ${builtInProblems.map((problem) => problem.name).join(', ')}.`,
  );
}
