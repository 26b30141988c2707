import type { Axis } from '@rail/spectral';
import {
  countsOf,
  type Counts,
  type ExplainedAxis,
  type ExplainedField,
  type ExplainedTerm,
} from '../../explanation.js';
import { valueOf, type Expression } from '../../formula/expression.js';
import { isZero, negative, times } from '../algebra/arithmetic.js';
import { shortText } from '../../formula/print.js';
import { measurePower, type Space } from '../algebra/space.js';
import type { SystemAxis } from '../read/read-system.js';
import { SIDES, type SortedField } from '../sort/sorted.js';

/** The coefficients of a field's terms, as the solver takes them. */
export interface Coefficients {
  velocity(axis: string): Counts;
  readonly reactionRate: Counts;
  readonly source: Counts;
  /** One for each of the sorted field's general terms. */
  readonly terms: readonly Counts[];
}

export function explainAxis(stated: SystemAxis, { from, to, n, breaks = [] }: Axis): ExplainedAxis {
  const { name, geometry, isPeriodicByDefault, grid = 'periodic' as const } = stated;
  return { name, from, to, n, grid, isPeriodicByDefault, ...(geometry && { geometry }), breaks };
}

function divergenceText(space: Space, axis: string, flux: Expression): string {
  const measure = ['', axis, `${axis}^2`][measurePower(space.axis(axis))];
  const text = shortText(flux);
  return measure ? `d${axis}(${measure}*(${text}))/${measure}` : `d${axis}(${text})`;
}

function transportTerms(space: Space, field: SortedField, coefficients: Coefficients): ExplainedTerm[] {
  return [...field.transport].flatMap(([axis, { diffusion, velocity, flux }]) => {
    const parts = [
      ['diffusion', times(diffusion, space.slope(field.name, axis)), countsOf()],
      ['velocity', times(negative(velocity), space.value(field.name)), coefficients.velocity(axis)],
      ['flux', negative(flux), countsOf()],
    ] as const;
    return parts
      .filter(([, expression]) => !isZero(expression))
      .map(([key, expression, counts]): ExplainedTerm => ({
        text: divergenceText(space, axis, expression),
        key,
        kind: key === 'flux' ? 'nonlinear' : 'linear',
        ...counts,
      }));
  });
}

export function explainField(space: Space, field: SortedField, coefficients: Coefficients): ExplainedField {
  const { name, axes, capacity } = field;
  const local = [
    ['reactionRate', 'linear', times(field.reactionRate, space.value(name)), coefficients.reactionRate],
    ['reaction', 'nonlinear', field.reaction, countsOf()],
    ['source', 'source', field.source, coefficients.source],
  ] as const;
  const general = field.terms.map(({ coefficient, part, divergence, wall }, k): ExplainedTerm => {
    const whole = times(coefficient, part);
    return {
      text: divergence ? divergenceText(space, divergence, whole) : shortText(whole),
      key: 'terms',
      kind: valueOf(part) === 1 ? 'source' : part.kind === 'symbol' ? 'linear' : 'nonlinear',
      ...(wall && { wall }),
      ...coefficients.terms[k],
    };
  });
  return {
    name,
    axes,
    left: shortText(times(capacity, space.symbol({ kind: 'rate', field: name }))),
    terms: [
      ...transportTerms(space, field, coefficients),
      ...local
        .filter(([, , expression]) => !isZero(expression))
        .map(([key, kind, expression, counts]) => ({
          text: shortText(expression),
          key,
          kind,
          ...counts,
        })),
      ...general,
    ],
    walls: [...field.walls].flatMap(([axis, ends]) =>
      ends.map(({ meaning, wall }, k) => ({ axis, side: SIDES[k], text: meaning, wall })),
    ),
  };
}
