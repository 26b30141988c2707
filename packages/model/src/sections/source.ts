import type { Problem } from '@rail/integrator';
import type { Axis } from '@rail/spectral';
import type { Triple } from '@rail/tensor';
import type { Place } from '../errors.js';
import { SPACE, valueOf, type Expression } from '../formula/expression.js';
import { byDegree } from '../split/affine.js';
import type { Region } from '../split/pieces.js';
import { splitFormula } from '../split/split-formula.js';
import { reactionOf, type Samples } from './nonlinear.js';

/** Where a source is evaluated, and the values that u starts with. */
interface Setting {
  readonly axes: Triple<Axis>;
  readonly region: Region;
  readonly samples: Samples;
}

/** The formula of `source`, as the terms of a problem. */
export function sourceTerms(
  formula: Expression,
  place: Place,
  { axes, region, samples }: Setting,
): Pick<Problem, 'source' | 'reactionRate' | 'reaction'> {
  const { survey } = region;
  const { free, rate, nonlinear } = byDegree(formula);
  // In k·g − k·u with a jump in k, both terms must see the same k, or u = g would not be at rest.
  const isBalanced = [rate, nonlinear].some((part) => part.uses & SPACE && survey?.shareFeature(part, free));
  const source = splitFormula(free, region, place, isBalanced ? 'coefficient' : 'data');
  const linear =
    valueOf(rate) === 0 ? {} : { reactionRate: splitFormula(rate, region, place, 'coefficient') };
  const sampled = reactionOf(nonlinear, samples, place);
  survey?.noteTimes(nonlinear, place);
  const reaction = sampled && survey ? survey.markReaction(sampled, nonlinear, place, axes) : sampled;
  return { source, ...linear, reaction };
}
