import type { Mode, Triple } from '@rail/tensor';
import { MODE_NAMES, perMode, type TuckerParts } from '@rail/tensor/internal';
import type { Operand } from '../../problem/equation-term.js';
import { mapFactors, total, type Term } from '../../space/term.js';
import type { AxisFactor, KroneckerTerm } from '../kronecker.js';
import { AxisMap, collecting } from './axis-map.js';
import type { Coefficient } from './coefficients.js';
import { boundOf, type Line, type LineProduct } from './lines.js';
import type { PlacedTerm, TermSpace } from './term-space.js';

const ZERO: LineProduct = { weight: 0, lines: [undefined, undefined, undefined] };

/** From a term's values at its nodes, times a line of its coefficient, to the rate along one axis. */
export function outerFactor({ term, nodes }: PlacedTerm, mode: Mode, line?: Line): AxisFactor | undefined {
  return collecting(nodes[mode], term.divergence === MODE_NAMES[mode], line);
}

/** An operand as messages name it. */
export function operandName(field: string, derivative?: string, integral: readonly string[] = []): string {
  const local = derivative ? `d${derivative}(${field})` : field;
  return integral.length > 0 ? `integral(${local})` : local;
}

/** One operand of a term, as a linear map of its field. */
export class OperandMap {
  /** The index of the field. */
  readonly from: number;
  /** For messages. */
  readonly name: string;
  private readonly along: Triple<AxisMap>;
  private readonly weight: Coefficient;

  constructor(space: TermSpace, { term, nodes, name }: PlacedTerm, operand: Operand) {
    this.from = space.indexOf(operand);
    const field = space.fields[this.from];
    this.name = operandName(field.name, operand.derivative, operand.integral);
    const summed = perMode((mode) => space.summedNodes(operand, mode));
    this.along = perMode(
      (mode) =>
        new AxisMap({
          nodes: nodes[mode],
          diverges: term.divergence === MODE_NAMES[mode],
          isWall: term.wall?.axis === MODE_NAMES[mode],
          owner: space.fields[space.own].name,
          axis: field.grid.axes[mode],
          name: this.name,
          differentiates: operand.derivative === MODE_NAMES[mode],
          summed: summed[mode],
          steadyFactors: space.steadyFactors[mode],
        }),
    );
    const weightNodes = perMode((mode) => summed[mode] ?? nodes[mode]);
    this.weight = space.coefficients.sample(operand.weight ?? 1, `A weight in ${name}`, weightNodes);
  }

  get isSteady(): boolean {
    return this.weight.isSteady;
  }

  /** About the most by which the operand magnifies its field's values. */
  magnification(time: number): number {
    return this.along.reduce((product, map) => product * map.magnification, boundOf(this.weight.at(time)));
  }

  /** The operand's weighted values at the term's nodes. */
  evaluate(fields: readonly TuckerParts[], time: number): TuckerParts {
    const valuesWith = ({ weight, lines }: LineProduct): Term => ({
      ...mapFactors(
        fields[this.from],
        (columns, mode) => this.along[mode].inner(lines[mode])?.apply(columns) ?? columns,
      ),
      weight,
    });
    const products = this.weight.at(time);
    return total(products.length > 0 ? products.map(valuesWith) : [valuesWith(ZERO)]);
  }

  /** The map that `evaluate` applies. */
  toValues(time: number): KroneckerTerm[] {
    return this.weight.at(time).map(({ weight, lines }) => ({
      weight,
      factors: this.along.map((map, mode) => map.innerWithForm(lines[mode])),
    }));
  }

  /** The map from the field to the rate, if the term were coefficient·operand. */
  operator(coefficient: readonly LineProduct[], time: number): KroneckerTerm[] {
    if (this.along.some((map) => map.vanishes)) return [];
    const terms = coefficient.flatMap((outer) =>
      this.weight.at(time).map((inner) => this.term(outer, inner)),
    );
    return terms.filter(({ weight }) => weight !== 0);
  }

  private term(outer: LineProduct, inner: LineProduct): KroneckerTerm {
    const parts = this.along.map((map, mode) => map.whole(outer.lines[mode], inner.lines[mode]));
    return {
      weight: parts.reduce((weight, { scale }) => weight * scale, outer.weight * inner.weight),
      factors: parts.map(({ factor }) => factor),
    };
  }
}
