import type { Problem } from '@rail/integrator';
import type { Axis } from '@rail/spectral';
import type { Triple } from '@rail/tensor';
import type { Place } from '../errors.js';
import { constant, SOLUTION, sumOf, type Expression } from '../formula/expression.js';
import type { Region } from '../split/pieces.js';
import { splitFormula } from '../split/split-formula.js';
import { addends } from '../split/terms.js';
import { reactionOf, type Samples } from './nonlinear.js';

/** Where a source is evaluated, and the values that u starts with. */
interface Setting {
  readonly axes: Triple<Axis>;
  readonly region: Region;
  readonly samples: Samples;
}

/** A source's terms without u, and those with it. */
function splitSource(formula: Expression, { survey }: Region): { withoutU: Expression; withU: Expression } {
  const parts = addends(formula, (part) => !(part.uses & SOLUTION));
  const withoutU = sumOf(parts.filter((part) => !(part.uses & SOLUTION)));
  const withU = sumOf(parts.filter((part) => part.uses & SOLUTION));
  // In k·g − k·u with a jump in k, both terms must see the same k, or u = g would not be at rest.
  const mustStayWhole = withU.uses !== 0 && survey?.shareFeature(withU, withoutU);
  return mustStayWhole ? { withoutU: constant(0), withU: formula } : { withoutU, withU };
}

/** The formula of `source`, as the terms of a problem. */
export function sourceTerms(
  formula: Expression,
  place: Place,
  { axes, region, samples }: Setting,
): Pick<Problem, 'source' | 'reaction'> {
  const { survey } = region;
  const { withoutU, withU } = splitSource(formula, region);
  const source = splitFormula(withoutU, region, place, 'data');
  const reaction = reactionOf(withU, samples, place);
  if (!reaction || !survey) return { source, reaction };
  survey.noteTimes(withU, place);
  return { source, reaction: survey.markReaction(reaction, withU, place, axes) };
}
