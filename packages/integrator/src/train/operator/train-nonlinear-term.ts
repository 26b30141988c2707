// A product of operands, which is formed exactly, or any function of them, which is found by cross approximation.
import { scaleRows } from '@rail/linalg/internal';
import { wallFactors } from '@rail/spectral/internal';
import { crossMap, hadamard, norm, truncate, type Summand, type Train } from '@rail/train';
import { NonFiniteTermError, rounded } from '../../errors.js';
import { collecting } from '../../operator/general/axis-map.js';
import { largestOf } from '../../operator/general/lines.js';
import { largestWavenumber } from '../../operator/general/nodes.js';
import { composed, diagonalFactor } from '../../operator/kronecker.js';
import type { BondCap } from '../space/bond-cap.js';
import { mapFibres } from '../space/map-cores.js';
import { namingTrainData } from '../space/naming-data.js';
import { largestEntry } from '../space/peak.js';
import { shapeOf } from '../space/shape.js';
import { inTime, type InTime } from '../space/train-data.js';
import { applied, type LinearOperator, type TrainCoupling } from './linear-operator.js';
import { productOperator } from './product-operator.js';
import { sizeOf, withShape } from './train-coefficients.js';
import { TrainOperandMap } from './train-operand.js';
import type { PlacedTrainTerm, TrainTermSpace } from './train-term-space.js';

/** The error that a nonlinear term may have. The larger of the two counts. */
export interface TermAccuracy {
  /** Absolute, in the rate. */
  readonly budget: number;
  readonly tolerance: number;
  readonly cap: BondCap;
}

/** Point values at a term's nodes that hold no field. They follow the operands in the values of its function. */
export type TermData = (time: number) => Train;

type Pointwise = (values: Float64Array, point: Float64Array, time: number) => number;

/** The step of a difference quotient, relative to the operand's value plus a part of its size. */
const STEP = 1e-6;
const PART_OF_SIZE = 1e-2;
const LARGEST_EXACT_RANK = 64;
/** A cross approximation does not get closer than this. */
const LEAST_CROSS_TOLERANCE = 1e-12;
/** A difference quotient is noisier than this. */
const LEAST_DERIVATIVE_TOLERANCE = 1e-6;

export class TrainNonlinearTerm {
  readonly operands: readonly TrainOperandMap[];
  /** From weighted values at the nodes to the rate, and about the most by which that magnifies them. */
  private readonly outer: InTime<{ operator: LinearOperator; gain: number }>;

  /** The most by which weighing magnifies point values. */
  private readonly largestRoot: number;

  constructor(
    private readonly space: TrainTermSpace,
    private readonly placed: PlacedTrainTerm,
    private readonly data: readonly TermData[] = [],
  ) {
    const { term, nodes, coefficient } = placed;
    const { axisNames } = space.box;
    this.operands = (term.operands ?? []).map((operand) => new TrainOperandMap(space, placed, operand));
    const magnification = nodes.reduce((product, { axis }, mode) => {
      if (term.divergence === axisNames[mode]) return product * largestWavenumber(axis);
      return term.wall?.axis === axisNames[mode] ? product * Math.max(...wallFactors(axis)) : product;
    }, 1);
    this.largestRoot = nodes.reduce((product, { roots }) => product * largestOf(roots), 1);
    const weighing = nodes.map(({ roots }) => diagonalFactor('weights', roots));
    this.outer = inTime(coefficient.isSteady, (time) => ({
      gain: magnification * sizeOf(coefficient.at(time)),
      operator: coefficient.at(time).map((product) =>
        productOperator([product], (mode, [line]) => ({
          factor: composed(
            collecting(nodes[mode], term.divergence === axisNames[mode], line),
            weighing[mode],
          ),
        })),
      ),
    }));
  }

  /** On all points. */
  evaluate(wholes: readonly Train[], time: number, accuracy: TermAccuracy): Summand[] {
    const { operator, gain } = this.outer.at(time);
    if (gain === 0) return [];
    const { apply } = this.placed.term;
    const inputs = this.inputs(wholes, time);
    const budget = accuracy.budget / gain;
    const values = apply
      ? this.approximate(apply, inputs, time, { ...accuracy, budget })
      : productOf(inputs, { ...accuracy, budget: budget / this.largestRoot }, operator.length > 1);
    return applied(operator, [[1, values]]);
  }

  /** The derivative with respect to some fields, to a few digits. `label` tells the Jacobians of a step apart. */
  jacobian(
    wholes: readonly Train[],
    time: number,
    fields: readonly number[],
    accuracy: TermAccuracy,
    label: string,
  ): TrainCoupling[] {
    const { name, term, nodes, coefficient } = this.placed;
    const inputs = this.inputs(wholes, time);
    // The term sees its coefficient at the nodes alone, so its derivative must too.
    const sampled = coefficient.at(time).map((product) => ({
      ...product,
      lines: product.lines.map((line) => line && { ...line, profile: undefined }),
    }));
    return this.operands.flatMap((operand, index) => {
      if (!fields.includes(operand.from)) return [];
      const partial = term.apply
        ? this.approximate(quotient(term.apply, index, largestEntry(inputs[index]) || 1), inputs, time, {
            ...accuracy,
            tolerance: Math.max(accuracy.tolerance, LEAST_DERIVATIVE_TOLERANCE),
          })
        : productOf(inputs.toSpliced(index, 1), accuracy, true);
      if (norm(partial) === 0) return [];
      const shape = {
        ...shapeOf(partial, [...nodes.keys()]),
        name: `${label}, ${name} by ${index}`,
        isSteady: false,
      };
      const factor = withShape({ weight: 1, lines: nodes.map(() => undefined) }, shape);
      return [{ from: operand.from, operator: operand.operator(sampled, time, factor) }];
    });
  }

  private inputs(wholes: readonly Train[], time: number): Train[] {
    return [
      ...this.operands.map((operand) => operand.values(wholes, time)),
      ...this.data.map((data) => data(time)),
    ];
  }

  /** The function's point values. They are approximated with their weights, so that the error is one in L². */
  private approximate(
    f: Pointwise,
    inputs: readonly Train[],
    time: number,
    { budget, tolerance, cap }: TermAccuracy,
  ): Train {
    const { nodes, name } = this.placed;
    const { order } = this.space.box;
    const [values, point] = [new Float64Array(inputs.length), new Float64Array(nodes.length)];
    const entry = (entries: readonly number[], index: readonly number[]): number => {
      let root = 1;
      for (let mode = 0; mode < nodes.length; mode++) {
        point[order[mode]] = nodes[mode].points[index[mode]];
        root *= nodes[mode].roots[index[mode]];
      }
      for (let i = 0; i < values.length; i++) values[i] = entries[i];
      const value = f(values, point, time);
      if (Number.isFinite(value)) return root * value;
      const operands = this.operands.map((operand, i) => `${operand.name} = ${rounded(entries[i])}`);
      throw new NonFiniteTermError(
        `The function of ${name} is ${value} at ${operands.join(', ')}, t = ${rounded(time)}; make it finite for the values that the solution takes, and for slightly wrong ones.`,
        value,
      );
    };
    const options = {
      tolerance: Math.max(tolerance, LEAST_CROSS_TOLERANCE),
      absoluteTolerance: budget,
      maxRank: cap.inner,
    };
    const weighted = namingTrainData(`The function of ${name}`, () => crossMap(inputs, entry, options));
    return mapFibres(
      weighted,
      (mode) => (columns) =>
        scaleRows(
          columns,
          nodes[mode].roots.map((root) => 1 / root),
        ),
    );
  }
}

/**
 * The entrywise product, with `budget` as the absolute error of its point values. Unless it `mustRound`, a product of
 * low rank is left exact, since the rate that it joins is rounded anyway.
 */
function productOf(
  [first, ...others]: readonly Train[],
  { budget, tolerance, cap }: TermAccuracy,
  mustRound: boolean,
): Train {
  if (others.length === 0) return truncate(first, { tolerance });
  return others.reduce((product, next, k) => {
    const ranks = product.ranks.map((rank, bond) => rank * next.ranks[bond]);
    const later = others.slice(k + 1);
    if (!mustRound && later.length === 0 && Math.max(...ranks) <= LARGEST_EXACT_RANK)
      return hadamard(product, next);
    // A rounded product holds no more than a sketch of about this size at once.
    cap.checkProduct(ranks.map((rank) => Math.min(rank, 3 * Math.sqrt(rank))).map(Math.ceil));
    const absoluteTolerance = later.reduce(
      (part, each) => part / (largestEntry(each) || 1),
      budget / others.length,
    );
    return cap.naming(() => hadamard(product, next, { tolerance, absoluteTolerance, maxRank: cap.inner }));
  }, first);
}

/** ∂f/∂values[index]. The step leads away from zero, where many functions end. */
function quotient(f: Pointwise, index: number, size: number): Pointwise {
  return (values, point, time) => {
    const value = values[index];
    const here = f(values, point, time);
    const step = STEP * (value + (value < 0 ? -size : size) * PART_OF_SIZE);
    values[index] = value + step;
    const forward = (f(values, point, time) - here) / step;
    values[index] = value - step;
    return Number.isFinite(forward) ? forward : (here - f(values, point, time)) / step;
  };
}
