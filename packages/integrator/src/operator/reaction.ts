import type { TuckerParts } from '@rail/tensor/internal';
import type { Reaction } from '../problem/problem.js';
import type { Grid } from '../space/grid.js';
import type { SampledField } from '../space/sample-field.js';
import { asTerm } from '../space/term.js';
import { CoefficientTerm } from './coefficient-term.js';
import { derivativeInU } from './derivative-in-u.js';
import { asProduct, type Coupling, type Product } from './kronecker.js';
import { termInU, type PointwiseTerm } from './pointwise-term.js';
import { functionOf, type Accuracy } from './pointwise.js';
import type { JacobianAccuracy, TermGroup } from './term-group.js';

const NAME = 'The reaction';

/** rate·u + reaction(u) */
export class Reactions implements TermGroup {
  readonly isNonlinear: boolean;
  readonly isDriven: boolean;
  private readonly linearPart: CoefficientTerm;

  /** `own` is the index of the field. */
  constructor(
    private readonly grid: Grid,
    private readonly own: number,
    readonly rate: SampledField,
    private readonly reaction: Reaction | undefined,
    tolerance: number,
  ) {
    this.linearPart = new CoefficientTerm({ weight: 1, factors: [] }, rate, 'rate', tolerance);
    this.isNonlinear = !!reaction;
    this.isDriven = !rate.isSteady;
  }

  linear(time: number): Coupling[] {
    return [{ from: this.own, operator: this.linearPart.operator(time) }];
  }

  linearExplicitly(
    fields: readonly TuckerParts[],
    time: number,
    accuracy: Accuracy,
  ): { couplings: Coupling[]; products: Product[] } {
    return {
      couplings: [{ from: this.own, operator: this.linearPart.cheapOperator(time) }],
      products: this.linearPart.products(fields[this.own], time, accuracy),
    };
  }

  nonlinear(fields: readonly TuckerParts[], time: number, accuracy: Accuracy): Product[] {
    if (!this.reaction) return [];
    return [asProduct(asTerm(functionOf(this.reaction, NAME, fields[this.own], this.grid, time, accuracy)))];
  }

  pointwise(): PointwiseTerm[] {
    return this.reaction ? [termInU(NAME, this.reaction, this.own, this.grid)] : [];
  }

  jacobian(fields: readonly TuckerParts[], time: number, accuracy: JacobianAccuracy): Coupling[] {
    if (!this.reaction) return [];
    const operator = derivativeInU(
      this.reaction,
      NAME,
      fields[this.own],
      this.grid,
      time,
      accuracy,
      accuracy.negligibleRate,
    );
    return [{ from: this.own, operator }];
  }
}
