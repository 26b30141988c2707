import type { Axis } from '@rail/spectral';
import { AxisNodes } from '../../operator/general/axis-nodes.js';
import { pointNode, type Nodes } from '../../operator/general/nodes.js';
import type { AxisFactor } from '../../operator/kronecker.js';
import type { AxisGrid } from '../../space/grid.js';
import { trainLeaves } from '../problem/train-leaves.js';
import type { TrainEquation, TrainOperand, TrainTerm } from '../problem/train-problem.js';
import type { DataAccuracy } from '../space/shape.js';
import type { TrainSampling } from '../space/train-data.js';
import { TrainCoefficients, type TrainCoefficient } from './train-coefficients.js';

/** One field of a problem, with its grid in the order of the cores. */
export interface TrainGridField {
  readonly name: string;
  readonly problem: TrainEquation;
  readonly grid: AxisGrid;
}

/** The fields of a problem on their grids. */
export interface TrainBox {
  readonly fields: readonly TrainGridField[];
  /** In the order of the cores. */
  readonly axisNames: readonly string[];
  /** For each core, the index of its axis in the problem. */
  readonly order: readonly number[];
  readonly accuracy: DataAccuracy;
}

/** A term with the nodes at which it is evaluated. */
export interface PlacedTrainTerm {
  readonly term: TrainTerm;
  /** For messages. */
  readonly name: string;
  readonly nodes: readonly Nodes[];
  readonly coefficient: TrainCoefficient;
}

/** 0 for the lower wall, and 1 for the upper. */
export const SIDES = ['lower', 'upper'] as const;

export const wallNode = (axis: Axis, side: 'lower' | 'upper'): Nodes =>
  pointNode(axis, side === 'lower' ? axis.from : axis.to, side);

/** What the terms of one field's equation share: nodes, coefficients, and the factors that never change. */
export class TrainTermSpace {
  readonly field: TrainGridField;
  readonly coefficients: TrainCoefficients;
  readonly steadyFactors: readonly Map<string, AxisFactor>[];
  readonly ownNodes: readonly AxisNodes[];
  /** Along an axis that the field lacks, these are another field's. */
  private readonly boxNodes: readonly AxisNodes[];

  constructor(
    readonly box: TrainBox,
    readonly own: number,
  ) {
    this.field = box.fields[own];
    const { axes } = this.field.grid;
    this.coefficients = new TrainCoefficients(box.axisNames, box.accuracy);
    this.steadyFactors = axes.map(() => new Map());
    this.ownNodes = axes.map((axis) => new AxisNodes(axis));
    this.boxNodes = axes.map(({ n }, mode) => {
      const longer = box.fields.map(({ grid }) => grid.axes[mode]).find((axis) => axis.n > n);
      return longer ? new AxisNodes(longer) : this.ownNodes[mode];
    });
  }

  place(term: TrainTerm, name: string, coefficientName = `The coefficient of ${name}`): PlacedTrainTerm {
    const { wall, divergence, operands = [], coefficient = 1 } = term;
    const isExact = this.isExact(term, coefficientName);
    const nodes = this.ownNodes.map((choices, mode) => {
      const along = this.box.axisNames[mode];
      if (wall?.axis === along) return wallNode(choices.axis, wall.side);
      if (isExact) return choices.grid;
      const diffuses = divergence === along && operands.some(({ derivative }) => derivative === along);
      return diffuses ? choices.forDiffusion() : choices.forValues();
    });
    return { term, name, nodes, coefficient: this.coefficients.sample(coefficient, coefficientName, nodes) };
  }

  /** The grid's own points, or those on one wall. */
  gridNodes(wall?: TrainTerm['wall']): Nodes[] {
    return this.ownNodes.map(({ axis, grid }, mode) =>
      wall?.axis === this.box.axisNames[mode] ? wallNode(axis, wall.side) : grid,
    );
  }

  /** How data is sampled as weighted values: in the box, or on a wall, where it has a single point along that axis. */
  sampling(wall?: TrainTerm['wall']): TrainSampling {
    const { grid } = this.field;
    const { axisNames, accuracy } = this.box;
    const across = wall ? axisNames.indexOf(wall.axis) : -1;
    return {
      ...accuracy,
      axisNames,
      points: this.gridNodes(wall).map(({ points }) => points),
      axes: grid.axes.map((axis, mode) => (mode === across ? undefined : axis)),
      transform: (columns, mode) => (mode === across ? columns : grid.weigh(columns, mode)),
    };
  }

  indexOf({ field }: TrainOperand): number {
    return field === undefined ? this.own : this.box.fields.findIndex(({ name }) => name === field);
  }

  /** The nodes over which an operand sums along an axis, if it takes an integral or a value there. */
  summedNodes({ integral, at = {} }: TrainOperand, mode: number): Nodes | undefined {
    const [box, name] = [this.boxNodes[mode], this.box.axisNames[mode]];
    if (integral?.includes(name)) return box.forValues();
    return Object.hasOwn(at, name) ? pointNode(box.axis, at[name]) : undefined;
  }

  /** Whether the axes' own weak forms hold the whole term, so that no other nodes need be built. */
  private isExact({ apply, coefficient = 1, operands = [] }: TrainTerm, name: string): boolean {
    const isLocal = (operand: TrainOperand): boolean =>
      this.indexOf(operand) === this.own && operand.weight === undefined && !operand.integral && !operand.at;
    const isSeparable = trainLeaves(coefficient, this.box.axisNames, name).every(
      ({ lines, shapes }) => shapes.length === 0 && lines.every((line) => !line?.deltaAt),
    );
    return !apply && operands.length <= 1 && isSeparable && operands.every(isLocal);
  }
}
