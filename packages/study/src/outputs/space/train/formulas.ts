// Formulas on more than three axes, as trains.
import { InputError } from '@rail/linalg';
import { takeRows } from '@rail/linalg/internal';
import type { NodeOf, OutputNode } from '@rail/model/internal';
import { fromDense, hadamard, Train, truncate } from '@rail/train';
import { gridWith } from '../cubature.js';
import type { Instant } from '../instant.js';
import { linearOn, operandsOn, type Operands } from '../low-rank.js';
import { rulesOver, summedBy } from '../region.js';
import { productOf, shapeOn, type Grid } from '../samples.js';
import { isExtreme, isRough } from '../terms.js';
import { permuted, unlessItFails, type Cores } from './train-format.js';

const MOST_TABULATED = 2 ** 22;
/** The entries that the cores of an exact product may have. Beyond them, cross approximation is the cheaper. */
const MOST_IN_PRODUCT = 2 ** 21;
const HIGHEST_POWER = 8;
/** A train holds the noise of its solves, so a function of it has a low rank only down to about rtol. */
const CROSS_LOOSENESS = 100;

function product(a: Cores | undefined, b: Cores | undefined): Cores | undefined {
  if (!a || !b) return undefined;
  return unlessItFails(() => {
    const [first, second] = [a, b].map((cores) => truncate(new Train(cores)));
    const sizes = first.cores.map(
      ({ data }, mode) => data.length * second.cores[mode].left * second.cores[mode].right,
    );
    return sizes.reduce((sum, size) => sum + size) > MOST_IN_PRODUCT
      ? undefined
      : hadamard(first, second).cores;
  });
}

/** Makes trains of formulas on one grid. Each is undefined where it is not finite, or of no low rank. */
export class TrainFormulas {
  private readonly known = new Map<OutputNode, Cores | undefined>();

  constructor(
    private readonly instant: Instant<Cores>,
    private readonly order: readonly number[],
    private readonly grid: Grid,
  ) {}

  /** Sums and products are exact, and the rest is found by cross approximation. */
  trainOf(node: OutputNode): Cores | undefined {
    if (!this.known.has(node)) this.known.set(node, this.compute(node));
    return this.known.get(node);
  }

  operandsOf(node: OutputNode): Operands<Cores> | undefined {
    return operandsOn(this.instant, node, this.grid, (leaf) => this.resultOf(leaf));
  }

  private compute(node: OutputNode): Cores | undefined {
    const { splitter, format, tolerance } = this.instant.space;
    if (splitter.isLinear(node)) return linearOn(this.instant, node, this.grid);
    if (node.kind !== 'call') return this.resultOf(node);
    if (isRough(node)) return undefined;
    const exact = this.algebraic(node);
    const operands = exact ? undefined : this.operandsOf(node);
    return (
      exact ??
      (operands && format.approximate(operands.tensors, operands.evaluate, CROSS_LOOSENESS * tolerance))
    );
  }

  private algebraic({ name, args: [a, b] }: NodeOf<'call'>): Cores | undefined {
    const { format, splitter } = this.instant.space;
    const { table } = splitter;
    const power = name === '^' && b.kind === 'number' ? b.value : NaN;
    if (Number.isInteger(power) && power >= 2 && power <= HIGHEST_POWER) {
      const base = this.trainOf(a);
      return Array.from({ length: power }, () => base).reduce(product);
    }
    if (name === '/' && b.axes.length <= 1)
      return product(this.trainOf(a), this.trainOf(table.call('/', table.number(1), b)));
    if (!['+', '-', '*'].includes(name)) return undefined;
    const first = this.trainOf(a);
    const second = first && this.trainOf(b);
    if (name === '*') return product(first, second);
    return first && second && format.sum([first, second], [1, name === '+' ? 1 : -1]);
  }

  /** A reduction, or a result over time. */
  private resultOf(node: OutputNode): Cores | undefined {
    const isIntegral = node.kind === 'reduction' && !isExtreme(node);
    const reduced = isIntegral && node.axes.length > 3 ? this.integral(node) : this.tabulated(node);
    return (
      reduced &&
      this.instant.space.format.mapColumns(reduced, (columns, axis) =>
        node.axes.includes(axis) ? columns : takeRows(columns, new Int32Array(this.grid[axis].length)),
      )
    );
  }

  private integral(node: NodeOf<'reduction'>): Cores | undefined {
    const { instant, order, grid } = this;
    const [operand] = node.args;
    const rules = rulesOver(instant, operand, {
      over: node.over,
      grid,
      isAveraged: node.reduction === 'mean',
    });
    const whole = new TrainFormulas(instant, order, gridWith(grid, rules)).trainOf(operand);
    return whole ? summedBy(instant, whole, rules) : this.tabulated(node);
  }

  private tabulated(node: OutputNode): Cores | undefined {
    const sizes = shapeOn(this.grid, node.axes);
    if (productOf(sizes) > MOST_TABULATED)
      throw new InputError(
        `An output reduces an extreme or a rough integral that itself varies along ${node.axes.length} axes, which takes their whole grid. Reduce over more axes in the inner one, or fix some.`,
      );
    const values = permuted(this.instant.samples(node, this.grid).data, sizes, this.order);
    const shape = this.order.map((axis) => sizes[axis]);
    return unlessItFails(() => fromDense(shape, values).cores);
  }
}
