import { qr, type FlatMatrix } from '@rail/linalg';
import type { AxisOperator } from '@rail/spectral';
import type { Triple } from '@rail/tensor';
import { contract, perMode, type TuckerParts } from '@rail/tensor/internal';
import { gStep, projectOperator } from '../g-step.js';
import { kStep } from '../k-step.js';
import { reducedAugmentation } from './reduced-augmentation.js';

type Bases = Triple<FlatMatrix>;

/** Lines 3 to 5 of Algorithm 1: K steps on the projection bases `star`, augmentation with `earlier`, and the G step. */
export function paperStage(
  operators: Triple<AxisOperator>,
  gamma: number,
  rhs: TuckerParts,
  star: Bases,
  earlier: readonly Bases[],
): TuckerParts {
  const onStar = perMode((mode) => projectOperator(operators[mode], star[mode]));
  const updated = perMode((mode) => qr(kStep(onStar, mode, gamma, rhs)).q);
  const factors = reducedAugmentation([updated, ...earlier]);
  const onFactors = perMode((mode) => projectOperator(operators[mode], factors[mode]));
  return { core: gStep(onFactors, gamma, contract(rhs, factors)), factors };
}
