import type { Field, ProductField, TrainField } from '@rail/integrator';
import type { Geometry, Wall } from '@rail/spectral';

/** One term of an equation, as rail sorted it. */
export interface ExplainedTerm {
  /** In the user's names. It stands on the right of `left`, or for a wall term it is the flux into the box. */
  readonly text: string;
  /** The key of `Problem` that holds it. */
  readonly key: 'diffusion' | 'velocity' | 'flux' | 'reactionRate' | 'reaction' | 'source' | 'terms';
  readonly kind: 'linear' | 'nonlinear' | 'source';
  readonly wall?: { readonly axis: string; readonly side: 'lower' | 'upper' };
  /** The part of it that depends on place and time alone, as the solver takes it. */
  readonly coefficient: Field | TrainField;
  /** The number of products in its coefficient that are held exactly. */
  readonly products: number;
  /** The number of further parts of its coefficient, which cross approximation takes. */
  readonly approximated: number;
}

export interface ExplainedWall {
  readonly axis: string;
  readonly side: 'lower' | 'upper';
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
  /** Whether it is periodic only because a file with [fields] or [sde] gives it no walls. */
  readonly isPeriodicByDefault: boolean;
  readonly geometry?: Geometry;
  readonly breaks: readonly number[];
}

/** An axis that is periodic by default, along which a field's formulas are far from periodic. */
export interface Seam {
  readonly axis: string;
  readonly field: string;
  /** The data at fault, in words. Missing if only a coefficient is. */
  readonly data?: string;
}

/** What rail understood of a problem. */
export interface Explanation {
  readonly axes: readonly ExplainedAxis[];
  readonly fields: readonly ExplainedField[];
  readonly switchTimes: readonly number[];
  /** The doubts about the data that a run starts with. */
  readonly warnings: readonly string[];
  readonly seams: readonly Seam[];
  /** How each data file was read, in words. Missing if there are none. */
  readonly data?: readonly string[];
  /** Whether some data has values on this grid only. */
  readonly isGridFixed?: boolean;
}

export const EXPLANATION = Symbol('explanation');

export type Counts = Pick<ExplainedTerm, 'coefficient' | 'products' | 'approximated'>;

function leavesOf(field: Field): Field[] {
  return Array.isArray(field) ? field.flatMap(leavesOf) : [field];
}

export function countsOf(field: Field = 1): Counts {
  const leaves = leavesOf(field);
  const isExact = (leaf: Field): boolean =>
    typeof leaf === 'number' || ('kind' in leaf && leaf.kind === 'separable');
  const products = leaves.filter(isExact).length;
  return { coefficient: field, products, approximated: leaves.length - products };
}

export function productsIn(field: TrainField): ProductField[] {
  if (typeof field === 'number') return [{ amplitude: field }];
  return Array.isArray(field) ? field.flatMap(productsIn) : [field as ProductField];
}

export function trainCountsOf(field: TrainField = 1): Counts {
  const leaves = productsIn(field);
  const approximated = leaves.filter(({ shapes }) => shapes?.length).length;
  return { coefficient: field, products: leaves.length - approximated, approximated };
}
