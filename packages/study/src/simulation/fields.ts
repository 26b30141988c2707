import type { Solution, Step } from '@rail/integrator';
import { euclideanNorm, scaleRows } from '@rail/linalg/internal';
import type { Triple } from '@rail/tensor';
import { orthonormalParts, perMode, weightedFactor } from '@rail/tensor/internal';

/** Every field of a step, with `solution` first. */
export const fieldsOf = (step: Step): Solution[] => Object.values(step.fields);

/** The L² norm of the part of a field that lies in each axis's barely resolved modes. */
export function roughNorms({ core, factors, axes }: Solution): Triple<number> {
  const weighted = orthonormalParts({
    core,
    factors: perMode((mode) => scaleRows(factors[mode], axes[mode].weights.map(Math.sqrt))),
  });
  return perMode((mode) =>
    euclideanNorm(axes[mode].roughPart(weightedFactor(weighted.core, mode, weighted.factors[mode])).data),
  );
}
