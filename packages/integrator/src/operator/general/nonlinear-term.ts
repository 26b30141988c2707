import { scaleRows } from '@rail/linalg/internal';
import { wallFactors } from '@rail/spectral/internal';
import { MODE_NAMES, MODES, perMode, type TuckerParts } from '@rail/tensor/internal';
import type { EquationTerm } from '../../problem/equation-term.js';
import { mapFactors, normOf } from '../../space/term.js';
import type { Coupling, Product } from '../kronecker.js';
import { withForm, type PointwiseTerm } from '../pointwise-term.js';
import {
  functionOfOperands,
  type Accuracy,
  type PointwiseFunction,
  type PointwiseInput,
} from '../pointwise.js';
import type { JacobianAccuracy } from '../term-group.js';
import { boundOf, lineProductsOf, productsTimes, type LineProduct } from './lines.js';
import { largestWavenumber, reciprocals } from './nodes.js';
import { OperandMap, outerFactor } from './operand-map.js';
import { partialDerivative } from './partial-derivative.js';
import type { PlacedTerm, TermSpace } from './term-space.js';

/** A term that has a function. */
export interface AppliedTerm extends PlacedTerm {
  readonly apply: NonNullable<EquationTerm['apply']>;
}

const ONE: LineProduct = { weight: 1, lines: [undefined, undefined, undefined] };

/** The root mean square of a field or an operand, from its weighted values. */
function typicalSize(weighted: TuckerParts, roots: readonly Float64Array[]): number {
  const measures = roots.map((each) => each.reduce((sum, root) => sum + root * root, 0));
  return normOf(weighted) / Math.sqrt(measures[0] * measures[1] * measures[2]);
}

/**
 * Terms that are evaluated by one cross approximation. Several must have the same operands and nodes, and
 * coefficients that are uniform in space.
 */
export class NonlinearTerm {
  private readonly placed: PlacedTerm;
  private readonly operands: readonly OperandMap[];

  constructor(
    private readonly space: TermSpace,
    private readonly parts: readonly AppliedTerm[],
  ) {
    this.placed = parts[0];
    this.operands = (this.placed.term.operands ?? []).map((each) => new OperandMap(space, this.placed, each));
  }

  evaluate(fields: readonly TuckerParts[], time: number, accuracy: Accuracy): Product[] {
    const { coefficient, f } = this.at(time);
    const size = boundOf(coefficient);
    if (size === 0) return [];
    const budget = accuracy.budget / (size * this.magnification(false) || 1);
    const input = this.input(this.operandValues(fields, time), time);
    const tensor = functionOfOperands(f, input, { ...accuracy, budget });
    const operator = coefficient.map(({ weight, lines }) => ({
      weight,
      factors: perMode((mode) => outerFactor(this.placed, mode, lines[mode])),
    }));
    return [{ operator, tensor }];
  }

  pointwise(time: number): PointwiseTerm {
    const { coefficient, f } = this.at(time);
    const { name, points, roots } = this.input([], time);
    const outer = coefficient.map(({ weight, lines }) => ({
      weight,
      factors: perMode((mode) =>
        withForm(outerFactor(this.placed, mode, lines[mode]), {
          kind: this.placed.term.divergence === MODE_NAMES[mode] ? 'divergence' : 'product',
          values: lines[mode]?.values(),
        }),
      ),
    }));
    const operands = this.operands.map((each) => ({
      name: each.name,
      from: each.from,
      operator: each.toValues(time),
    }));
    return { name, f, operands, points, roots, outer };
  }

  jacobian(fields: readonly TuckerParts[], time: number, accuracy: JacobianAccuracy): Coupling[] {
    const { coefficient, f } = this.at(time);
    const gain = boundOf(coefficient) * this.magnification(true);
    if (gain === 0) return [];
    const values = this.operandValues(fields, time);
    const input = this.input(values, time);
    const sizes = this.space.fields.map(({ grid }, i) => typicalSize(fields[i], grid.roots));
    // The term sees its coefficient at the nodes alone, so its derivative must too.
    const sampled = coefficient.map(({ weight, lines }) => ({
      weight,
      lines: perMode((mode) => lines[mode] && { ...lines[mode], profile: undefined }),
    }));
    return this.operands.map((operand, index) => {
      // A field that is larger than this one matters at a slower rate.
      const ratio = Math.min(1, sizes[this.space.own] / sizes[operand.from] || 0);
      const rate = accuracy.negligibleRate * (operand.from === this.space.own ? 1 : ratio);
      const negligible = rate / (gain * operand.magnification(time) || 1);
      const size = typicalSize(values[index], input.roots);
      const partial = partialDerivative(f, input, { index, size, negligible }, accuracy);
      const name = `${accuracy.label}, ${this.placed.name} by operand ${index}`;
      const products = lineProductsOf(partial, name, false, accuracy.tolerance / 2);
      return { from: operand.from, operator: operand.operator(productsTimes(sampled, products), time) };
    });
  }

  /** The coefficient and the function. The coefficients of several parts go into the function. */
  private at(time: number): { coefficient: LineProduct[]; f: PointwiseFunction } {
    const { parts } = this;
    if (parts.length === 1) return { coefficient: parts[0].coefficient.at(time), f: parts[0].apply };
    const weights = parts.map((part) =>
      part.coefficient.at(time).reduce((sum, { weight }) => sum + weight, 0),
    );
    const f: PointwiseFunction = (values, x, y, z, t) => {
      let sum = 0;
      for (let i = 0; i < parts.length; i++) sum += weights[i] * parts[i].apply(values, x, y, z, t);
      return sum;
    };
    return { coefficient: [ONE], f };
  }

  /** How much the divergence and the wall magnify weighted values at the nodes, or else point values. */
  private magnification(ofPointValues: boolean): number {
    const { divergence, wall } = this.placed.term;
    return MODES.reduce<number>((product, mode) => {
      const axis = this.space.grid.axes[mode];
      if (divergence === MODE_NAMES[mode]) return product * largestWavenumber(axis);
      if (wall?.axis !== MODE_NAMES[mode]) return product;
      const [side, end] = wall.side === 'lower' ? [0, 0] : [1, axis.n - 1];
      return (product * wallFactors(axis)[side]) / (ofPointValues ? Math.sqrt(axis.weights[end]) : 1);
    }, 1);
  }

  private operandValues(fields: readonly TuckerParts[], time: number): TuckerParts[] {
    return this.operands.map((operand) => operand.evaluate(fields, time));
  }

  private input(weighted: readonly TuckerParts[], time: number): PointwiseInput {
    const { nodes } = this.placed;
    const inverseRoots = perMode((mode) => reciprocals(nodes[mode].roots));
    return {
      name: `The function of ${this.parts.map((part) => part.name).join(' or ')}`,
      operands: weighted.map((tensor, i) => ({
        name: this.operands[i].name,
        values: mapFactors(tensor, (factor, mode) => scaleRows(factor, inverseRoots[mode])),
        bases: tensor.factors,
      })),
      points: perMode((mode) => nodes[mode].points),
      roots: perMode((mode) => nodes[mode].roots),
      time,
    };
  }
}
