import type { Mode, Triple } from '@rail/tensor';
import { MODE_NAMES, perMode } from '@rail/tensor/internal';
import type { EquationTerm, Operand } from '../../problem/equation-term.js';
import { leavesOf } from '../../problem/field-leaves.js';
import type { Problem } from '../../problem/problem.js';
import type { Grid } from '../../space/grid.js';
import type { AxisFactor } from '../kronecker.js';
import { AxisNodes } from './axis-nodes.js';
import { Coefficients, type Coefficient, type DataAccuracy } from './coefficients.js';
import { pointNode, type Nodes } from './nodes.js';

/** One field of a system. */
export interface NamedField {
  readonly name: string;
  readonly problem: Problem;
  readonly grid: Grid;
}

/** A term with the nodes at which it is evaluated. */
export interface PlacedTerm {
  readonly term: EquationTerm;
  /** For messages. */
  readonly name: string;
  readonly nodes: Triple<Nodes>;
  readonly coefficient: Coefficient;
}

/** What the terms of one field's equation share: nodes, coefficients, and the factors that never change. */
export class TermSpace {
  readonly coefficients: Coefficients;
  private readonly ownNodes: Triple<AxisNodes>;
  /** Along an axis that the field lacks, these are another field's. */
  private readonly boxNodes: Triple<AxisNodes>;
  readonly steadyFactors = perMode(() => new Map<string, AxisFactor>());

  constructor(
    readonly fields: readonly NamedField[],
    readonly own: number,
    readonly accuracy: DataAccuracy,
  ) {
    const { name, grid } = fields[own];
    this.coefficients = new Coefficients(name, accuracy);
    this.ownNodes = perMode((mode) => new AxisNodes(grid.axes[mode]));
    this.boxNodes = perMode((mode) => {
      const longer = fields.map((field) => field.grid.axes[mode]).find(({ n }) => n > grid.axes[mode].n);
      return longer ? new AxisNodes(longer) : this.ownNodes[mode];
    });
  }

  get grid(): Grid {
    return this.fields[this.own].grid;
  }

  place(term: EquationTerm, name: string, coefficientName = `The coefficient of ${name}`): PlacedTerm {
    const { wall, divergence, operands = [], coefficient = 1 } = term;
    const isExact = this.isExact(term, coefficientName);
    const nodes = perMode((mode) => {
      const choices = this.ownNodes[mode];
      const { axis } = choices;
      const along = MODE_NAMES[mode];
      if (wall?.axis === along)
        return pointNode(axis, wall.side === 'lower' ? axis.from : axis.to, wall.side);
      if (isExact) return choices.grid;
      const diffuses = divergence === along && operands.some(({ derivative }) => derivative === along);
      return diffuses ? choices.forDiffusion() : choices.forValues();
    });
    return { term, name, nodes, coefficient: this.coefficients.sample(coefficient, coefficientName, nodes) };
  }

  indexOf({ field }: Operand): number {
    return field === undefined ? this.own : this.fields.findIndex(({ name }) => name === field);
  }

  /** The nodes over which an operand sums along an axis, if it takes an integral or a value there. */
  summedNodes({ integral, at }: Operand, mode: Mode): Nodes | undefined {
    const box = this.boxNodes[mode];
    if (integral?.includes(MODE_NAMES[mode])) return box.forValues();
    const x = at?.[MODE_NAMES[mode]];
    return x === undefined ? undefined : pointNode(box.axis, x);
  }

  /** Whether the axes' own weak forms hold the whole term, so that no other nodes need be built. */
  private isExact({ apply, coefficient = 1, operands = [] }: EquationTerm, name: string): boolean {
    const isLocal = (operand: Operand): boolean =>
      this.indexOf(operand) === this.own && operand.weight === undefined && !operand.integral && !operand.at;
    const isSeparable = leavesOf(coefficient, name).every(
      ({ shape }) => 'lines' in shape && Object.values(shape.lines).every((line) => !line?.deltaAt),
    );
    return !apply && isSeparable && operands.every(isLocal);
  }
}
