// The operator seam: a linear operator is a list of terms, each a weight times one factor for each axis.
import type { FlatMatrix } from '@rail/linalg';
import { scaleRows, stepsOf, withSteps } from '@rail/linalg/internal';
import type { TuckerParts } from '@rail/tensor/internal';
import { mapFactors, type Term } from '../space/term.js';

/**
 * What a factor does, for a coefficient c: c·u, c·∂u, div(c·u) or div(c·∂u). An implicit stage builds its
 * preconditioners from this, so it need not be exact.
 */
export interface FactorForm {
  readonly kind: 'product' | 'gradient' | 'divergence' | 'diffusion';
  /** c at the axis's points. Missing where it is 1. */
  readonly values?: Float64Array;
}

/** A linear map along one axis, on columns of weighted values. */
export interface AxisFactor {
  /** On one axis, factors of one name are the same map. Work that is shared or kept goes by this name. */
  readonly name: string;
  /** Missing for a map of any other kind, such as an integral. */
  readonly form?: FactorForm;
  apply(columns: FlatMatrix): FlatMatrix;
}

/** weight·(factors[0] ⊗ factors[1] ⊗ …). A missing factor is the identity. */
export interface KroneckerTerm {
  readonly weight: number;
  readonly factors: readonly (AxisFactor | undefined)[];
}

export type KroneckerOperator = readonly KroneckerTerm[];

/** An operator that acts on the field with this index, and adds to the rate of the field that has the coupling. */
export interface Coupling {
  readonly from: number;
  readonly operator: KroneckerOperator;
}

/** operator·tensor, not yet multiplied out. */
export interface Product {
  readonly operator: KroneckerOperator;
  readonly tensor: TuckerParts;
}

/** A part of du/dt: linear·u, plus terms that were evaluated in other ways. */
export interface Rate {
  readonly linear: KroneckerOperator;
  readonly others: readonly Product[];
}

/** A factor that changes with time is another map at each time. */
export function factorName(what: string, isSteady: boolean, time: number): string {
  return isSteady ? what : `${what} at ${time}`;
}

export function diagonalFactor(name: string, diagonal: Float64Array): AxisFactor {
  return {
    name,
    form: { kind: 'product', values: diagonal },
    apply: withSteps((columns) => scaleRows(columns, diagonal), [{ values: diagonal }]),
  };
}

function composedForm(outer?: FactorForm, inner?: FactorForm): FactorForm | undefined {
  if (!outer || !inner || (outer.kind !== 'product' && inner.kind !== 'product')) return undefined;
  const [a, b] = [outer.values, inner.values];
  return {
    kind: outer.kind === 'product' ? inner.kind : outer.kind,
    values: a && b ? a.map((value, i) => value * b[i]) : (a ?? b),
  };
}

/** outer·inner */
export function composed(
  outer: AxisFactor | undefined,
  inner: AxisFactor | undefined,
): AxisFactor | undefined {
  if (!outer || !inner) return outer ?? inner;
  const [first, second] = [stepsOf(inner.apply), stepsOf(outer.apply)];
  return {
    name: `${outer.name} of ${inner.name}`,
    form: composedForm(outer.form, inner.form),
    apply: withSteps(
      (columns) => outer.apply(inner.apply(columns)),
      first && second && [...first, ...second],
    ),
  };
}

/** The term that acts along one axis alone. */
export function alongAxis(axis: number, factor: AxisFactor, weight = 1): KroneckerTerm {
  const factors = new Array<AxisFactor | undefined>(axis + 1).fill(undefined);
  factors[axis] = factor;
  return { weight, factors };
}

/** outer·inner, for one term and a sum of them. */
export function composedTerms(outer: KroneckerTerm, inner: KroneckerOperator): KroneckerTerm[] {
  return inner.map(({ weight, factors }) => ({
    weight: outer.weight * weight,
    factors: Array.from({ length: Math.max(outer.factors.length, factors.length) }, (_, axis) =>
      composed(outer.factors[axis], factors[axis]),
    ),
  }));
}

export function asProduct(term: Term): Product {
  return { operator: [{ weight: term.weight, factors: [] }], tensor: term };
}

/** The rate at u, multiplied out into terms. */
export function termsOf({ linear, others }: Rate, u: TuckerParts): Term[] {
  return [{ operator: linear, tensor: u }, ...others].flatMap(({ operator, tensor }) =>
    operator.map(({ weight, factors }) => ({
      ...mapFactors(tensor, (columns, mode) => factors[mode]?.apply(columns) ?? columns),
      weight,
    })),
  );
}
