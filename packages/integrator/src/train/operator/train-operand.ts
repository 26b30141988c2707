import { scaleRows } from '@rail/linalg/internal';
import { truncateSum, type Train } from '@rail/train';
import { AxisMap } from '../../operator/general/axis-map.js';
import { lineTimes } from '../../operator/general/lines.js';
import { reciprocals } from '../../operator/general/nodes.js';
import { operandName } from '../../operator/general/operand-map.js';
import { composed, type AxisFactor } from '../../operator/kronecker.js';
import type { TrainOperand } from '../problem/train-problem.js';
import { inTime, type InTime } from '../space/train-data.js';
import { applied, type LinearOperator, type LinearTerm } from './linear-operator.js';
import { productOperator } from './product-operator.js';
import type { ShapedProduct, TrainCoefficient } from './train-coefficients.js';
import type { PlacedTrainTerm, TrainTermSpace } from './train-term-space.js';

/** One operand of a term, as a linear map of its field. */
export class TrainOperandMap {
  /** The index of the field. */
  readonly from: number;
  /** For messages. */
  readonly name: string;
  private readonly along: readonly AxisMap[];
  private readonly weight: TrainCoefficient;
  private readonly toValues: InTime<LinearOperator>;

  constructor(space: TrainTermSpace, { term, nodes, name }: PlacedTrainTerm, operand: TrainOperand) {
    this.from = space.indexOf(operand);
    const { axisNames, fields } = space.box;
    const field = fields[this.from];
    this.name = operandName(field.name, operand.derivative, operand.integral);
    const summed = nodes.map((_, mode) => space.summedNodes(operand, mode));
    this.along = axisNames.map(
      (axis, mode) =>
        new AxisMap({
          nodes: nodes[mode],
          diverges: term.divergence === axis,
          isWall: term.wall?.axis === axis,
          owner: space.field.name,
          axis: field.grid.axes[mode],
          name: this.name,
          differentiates: operand.derivative === axis,
          summed: summed[mode],
          steadyFactors: space.steadyFactors[mode],
        }),
    );
    const weightNodes = nodes.map((own, mode) => summed[mode] ?? own);
    this.weight = space.coefficients.sample(operand.weight ?? 1, `A weight in ${name}`, weightNodes);
    const unweighing = nodes.map(({ roots }): AxisFactor => {
      const inverses = reciprocals(roots);
      return { name: 'point values', apply: (columns) => scaleRows(columns, inverses) };
    });
    this.toValues = inTime(this.weight.isSteady, (time) => {
      const products = this.weight.at(time);
      return (products.length > 0 ? products : [{ weight: 0, lines: nodes.map(() => undefined) }]).map(
        (product) =>
          productOperator([product], (mode, [line]) => ({
            factor: composed(unweighing[mode], this.along[mode].inner(line)),
          })),
      );
    });
  }

  get isSteady(): boolean {
    return this.weight.isSteady;
  }

  /** The operand's point values at the term's nodes. */
  values(wholes: readonly Train[], time: number): Train {
    const sum = applied(this.toValues.at(time), [[1, wholes[this.from]]]);
    return sum.length === 1 && sum[0][0] === 1 ? sum[0][1] : truncateSum(sum);
  }

  /** The map from the field to the rate, if the term were coefficient·factor·operand. */
  operator(coefficient: readonly ShapedProduct[], time: number, factor?: ShapedProduct): LinearTerm[] {
    if (this.along.some((map) => map.vanishes)) return [];
    const terms = coefficient.flatMap((outer) =>
      this.weight
        .at(time)
        .map((inner) =>
          productOperator([outer, inner, ...(factor ? [factor] : [])], (mode, [line, weight, more]) =>
            this.along[mode].whole(lineTimes(line, more), weight),
          ),
        ),
    );
    return terms.filter(({ weight }) => weight !== 0);
  }
}
