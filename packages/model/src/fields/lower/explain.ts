import type { Problem } from '@rail/integrator';
import { countsOf, type ExplainedField, type ExplainedTerm } from '../../explanation.js';
import { valueOf, type Expression } from '../../formula/expression.js';
import { isZero, negative, times } from '../algebra/arithmetic.js';
import { shortText } from '../../formula/print.js';
import { measurePower, type Space } from '../algebra/space.js';
import { SIDES, type SortedField } from '../sort/sorted.js';
import type { Layout } from './layout.js';

function divergenceText(space: Space, axis: string, flux: Expression): string {
  const measure = ['', axis, `${axis}^2`][measurePower(space.axis(axis))];
  const text = shortText(flux);
  return measure ? `d${axis}(${measure}*(${text}))/${measure}` : `d${axis}(${text})`;
}

function transportTerms(space: Space, layout: Layout, field: SortedField, problem: Problem): ExplainedTerm[] {
  return [...field.transport].flatMap(([axis, { diffusion, velocity, flux }]) => {
    const parts = [
      ['diffusion', times(diffusion, space.slope(field.name, axis)), 1],
      [
        'velocity',
        times(negative(velocity), space.value(field.name)),
        problem.velocity?.[layout.modeOf(axis)],
      ],
      ['flux', negative(flux), 1],
    ] as const;
    return parts
      .filter(([, expression]) => !isZero(expression))
      .map(([key, expression, coefficient]): ExplainedTerm => ({
        text: divergenceText(space, axis, expression),
        key,
        kind: key === 'flux' ? 'nonlinear' : 'linear',
        ...countsOf(coefficient),
      }));
  });
}

export function explainField(
  space: Space,
  layout: Layout,
  field: SortedField,
  problem: Problem,
): ExplainedField {
  const { name, axes, capacity } = field;
  const local = [
    ['reactionRate', 'linear', times(field.reactionRate, space.value(name)), problem.reactionRate],
    ['reaction', 'nonlinear', field.reaction, 1],
    ['source', 'source', field.source, problem.source],
  ] as const;
  const general = field.terms.map(({ coefficient, part, divergence, wall }, k): ExplainedTerm => {
    const whole = times(coefficient, part);
    return {
      text: divergence ? divergenceText(space, divergence, whole) : shortText(whole),
      key: 'terms',
      kind: valueOf(part) === 1 ? 'source' : part.kind === 'symbol' ? 'linear' : 'nonlinear',
      ...(wall && { wall }),
      ...countsOf(problem.terms?.[k].coefficient),
    };
  });
  return {
    name,
    axes,
    left: shortText(times(capacity, space.symbol({ kind: 'rate', field: name }))),
    terms: [
      ...transportTerms(space, layout, field, problem),
      ...local
        .filter(([, , expression]) => !isZero(expression))
        .map(([key, kind, expression, coefficient]) => ({
          text: shortText(expression),
          key,
          kind,
          ...countsOf(coefficient),
        })),
      ...general,
    ],
    walls: [...field.walls].flatMap(([axis, ends]) =>
      ends.map(({ meaning, wall }, k) => ({ axis, side: SIDES[k], text: meaning, wall })),
    ),
  };
}
