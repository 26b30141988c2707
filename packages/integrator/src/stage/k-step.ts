import { multiply, type FlatMatrix } from '@rail/linalg';
import { identity, project } from '@rail/linalg/internal';
import type { Mode, Triple } from '@rail/tensor';
import { multilinear, OTHER_MODES, perMode, unfoldBlock, type TuckerParts } from '@rail/tensor/internal';
import { solveGeneral, type ProjectedOperator } from './g-step.js';

/** The ratio of one shift to the next, where a stiff stage needs several. */
export const SHIFT_RATIO = 8;

/** The K step: (I − γL)·U = B along one whole axis, with the other two modes held to their bases. */
export function kStep(
  projections: Triple<ProjectedOperator>,
  mode: Mode,
  gamma: number,
  rhs: TuckerParts,
): FlatMatrix {
  const { operator } = projections[mode];
  const [first, second] = OTHER_MODES[mode].map((other) => projections[other].eigen);
  const isDiagonal = first && second;
  const maps = perMode((each) => {
    if (each === mode) return rhs.factors[mode];
    const { basis, eigen } = projections[each];
    return project(isDiagonal && eigen ? multiply(basis, eigen.vectors) : basis, rhs.factors[each]);
  });
  const w = multilinear(rhs.core, maps);
  if (!isDiagonal) {
    const matrices = perMode((each) =>
      each === mode ? operator.apply(identity(w.shape[mode])) : projections[each].matrix,
    );
    return unfoldBlock(solveGeneral(matrices, gamma, w), mode);
  }
  const shifts = Array.from(second.values).flatMap((slow) =>
    Array.from(first.values, (fast) => 1 - gamma * (fast + slow)),
  );
  return operator.solve(gamma, shifts, unfoldBlock(w, mode));
}
