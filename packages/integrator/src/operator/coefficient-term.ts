import { productParts, type TuckerParts } from '@rail/tensor/internal';
import { cachedInTime } from '../space/cached-in-time.js';
import type { FieldTerm, SampledField } from '../space/sample-field.js';
import { hasSmallCore, multiplication } from './coefficient.js';
import { composedTerms, type KroneckerOperator, type KroneckerTerm, type Product } from './kronecker.js';
import type { Accuracy } from './pointwise.js';

/** outer·(coefficient∘u), for a coefficient that is a field: a velocity's component, or a reaction's rate. */
export class CoefficientTerm {
  /** All of it as Kronecker products. */
  readonly operator: (time: number) => KroneckerOperator;
  /** The parts whose coefficient has a small core. An explicit step multiplies the others out. */
  readonly cheapOperator: (time: number) => KroneckerOperator;

  /** `tolerance` is the relative error to which a coefficient of higher rank is expanded. */
  constructor(
    private readonly outer: KroneckerTerm,
    private readonly coefficient: SampledField,
    name: string,
    tolerance: number,
  ) {
    const expanded = (isWanted: (term: FieldTerm) => boolean): ((time: number) => KroneckerOperator) =>
      cachedInTime(coefficient.isSteady, (time) =>
        coefficient
          .at(time)
          .flatMap((term, index) =>
            isWanted(term)
              ? composedTerms(outer, multiplication(term, `${name} ${index}`, time, tolerance))
              : [],
          ),
      );
    this.operator = expanded(() => true);
    this.cheapOperator = expanded(hasSmallCore);
  }

  /** What `cheapOperator` leaves out, applied to u. */
  products(u: TuckerParts, time: number, { budget, cap }: Accuracy): Product[] {
    return this.coefficient
      .at(time)
      .filter((term) => term.weight !== 0 && !hasSmallCore(term))
      .map((term) => ({
        operator: [{ ...this.outer, weight: this.outer.weight * term.weight }],
        tensor: productParts(term, u, budget / Math.abs(term.weight), cap.checkProduct),
      }));
  }
}
