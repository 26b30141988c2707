import type { Field, Problem } from '@rail/integrator';
import type { Geometry, Wall } from '@rail/spectral';
import { valueOf, type Expression } from '../../formula/expression.js';
import { isZero, negative, times } from '../algebra/arithmetic.js';
import { shortText } from '../algebra/print.js';
import { measurePower, type Space } from '../algebra/space.js';
import { SIDES, type Side, type SortedField } from '../sort/sorted.js';
import type { Layout } from './layout.js';

/** One term of an equation, as rail sorted it. */
export interface ExplainedTerm {
  /** In the user's names. It stands on the right of `left`, or for a wall term it is the flux into the box. */
  readonly text: string;
  /** The key of `Problem` that holds it. */
  readonly key: 'diffusion' | 'velocity' | 'flux' | 'reactionRate' | 'reaction' | 'source' | 'terms';
  readonly kind: 'linear' | 'nonlinear' | 'source';
  readonly wall?: { readonly axis: string; readonly side: Side };
  /** The number of products in its coefficient that are held exactly. */
  readonly products: number;
  /** The number of further parts of its coefficient, which cross approximation takes. */
  readonly approximated: number;
}

export interface ExplainedWall {
  readonly axis: string;
  readonly side: Side;
  /** The condition as rail understood it. */
  readonly text: string;
  /** The solver's kind of wall. The field's wall terms add to it. */
  readonly wall: Wall;
}

export interface ExplainedField {
  readonly name: string;
  readonly axes: readonly string[];
  /** What the terms add up to: dt of the field with its factor, or 0. */
  readonly left: string;
  readonly terms: readonly ExplainedTerm[];
  readonly walls: readonly ExplainedWall[];
}

export interface ExplainedAxis {
  readonly name: string;
  readonly from: number;
  readonly to: number;
  readonly n: number;
  readonly grid: 'periodic' | 'legendre' | 'fd2' | 'fd4';
  readonly geometry?: Geometry;
  readonly breaks: readonly number[];
}

/** What rail understood of a file, as plain data. */
export interface Explanation {
  readonly axes: readonly ExplainedAxis[];
  readonly fields: readonly ExplainedField[];
  readonly switchTimes: readonly number[];
}

function leavesOf(field: Field): Field[] {
  return Array.isArray(field) ? field.flatMap(leavesOf) : [field];
}

function countsOf(field: Field = 1): Pick<ExplainedTerm, 'products' | 'approximated'> {
  const leaves = leavesOf(field);
  const isExact = (leaf: Field): boolean =>
    typeof leaf === 'number' || ('kind' in leaf && leaf.kind === 'separable');
  const products = leaves.filter(isExact).length;
  return { products, approximated: leaves.length - products };
}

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
