// Integrals and extremes of formulas on more than three axes, at a cost that is a low power of their number.
import type { NodeOf, OutputNode } from '@rail/model/internal';
import { Train } from '@rail/train';
import { bestEntry, climb } from '@rail/train/internal';
import { gridWith } from '../cubature.js';
import type { Instant, ManyAxes, Region } from '../instant.js';
import { countUpTo } from '../interpolation.js';
import { scaledAlong } from '../low-rank.js';
import { rulesOver, summedBy } from '../region.js';
import { broadcast, productOf, shapeOn } from '../samples.js';
import type { Splitter, Term } from '../terms.js';
import { TrainFormulas } from './formulas.js';
import { monteCarlo } from './monte-carlo.js';
import { isDefined, type Cores } from './train-format.js';

type Integral = NodeOf<'reduction'>;

/**
 * A term's integral as one on up to three axes, of an integral that is linear in a field. So the chance that
 * x + y > 1 comes from the marginal along x and y. Undefined if the term's other factors have more axes.
 */
function nested(splitter: Splitter, node: Integral, { scale, lines, factors }: Term): OutputNode | undefined {
  const { table } = splitter;
  const field = factors.find(({ kind, axes }) => kind === 'field' && axes.length > 3);
  const others = field ? factors.toSpliced(factors.indexOf(field), 1) : factors;
  const outerAxes = new Set([...node.axes, ...others.flatMap(({ axes }) => axes)]);
  if (outerAxes.size > 3) return undefined;
  const integral = (parts: readonly OutputNode[], isOuter: boolean): OutputNode => {
    const own = [...lines].flatMap(([axis, line]) => (outerAxes.has(axis) === isOuter ? [line] : []));
    const over = node.over.filter(
      (axis) => node.args[0].axes.includes(axis) && outerAxes.has(axis) === isOuter,
    );
    const operand = [...parts, ...own].reduce((product, part) => table.call('*', product, part));
    return table.node({ kind: 'reduction', reduction: node.reduction, over }, [operand]);
  };
  return integral([integral(field ? [scale, field] : [scale], false), ...others], true);
}

function byMarginals(instant: Instant<Cores>, node: Integral, { grid }: Region): Float64Array | undefined {
  const { splitter } = instant.space;
  const [operand] = node.args;
  const terms = splitter.termsOf(operand);
  // A linear term comes here only if its weights are not finite, and would come here again.
  if (terms.every(({ factors }) => factors.length <= 1 && factors.every(({ kind }) => kind === 'field')))
    return undefined;
  const integrals = terms.flatMap((term) => nested(splitter, node, term) ?? []);
  if (integrals.length < terms.length) return undefined;
  const shape = shapeOn(grid);
  const total = new Float64Array(productOf(shape));
  for (const each of integrals)
    broadcast(instant.samples(each, grid), shape).forEach((value, i) => (total[i] += value));
  return total;
}

function byTrain(
  instant: Instant<Cores>,
  order: readonly number[],
  operand: OutputNode,
  region: Region,
): Float64Array | undefined {
  const { format } = instant.space;
  const rules = rulesOver(instant, operand, region);
  const formulas = new TrainFormulas(instant, order, gridWith(region.grid, rules));
  if (operand.kind === 'call' && operand.name === '*' && productOf(shapeOn(region.grid)) === 1) {
    // An inner product spares the product's cores, whose ranks multiply.
    const first = formulas.trainOf(operand.args[0]);
    const second = first && formulas.trainOf(operand.args[1]);
    const weights = region.grid.map((_, axis) => rules.get(axis)?.weights);
    if (first && second) return Float64Array.of(format.dot(scaledAlong(instant, first, weights), second));
  }
  const train = formulas.trainOf(operand);
  return train && format.entries(summedBy(instant, train, rules));
}

/** For trains whose core k lies along axis `order[k]`. */
export function manyAxes(order: readonly number[]): ManyAxes<Cores> {
  return {
    integral(instant, node, region) {
      const { samplingErrors } = instant.space;
      const [operand] = node.args;
      samplingErrors.delete(node);
      const fromMarginals = byMarginals(instant, node, region);
      if (fromMarginals) return fromMarginals;
      const ofTrain = byTrain(instant, order, operand, region);
      if (ofTrain) return ofTrain;
      const { values, error } = monteCarlo(instant, order, operand, region);
      const size = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
      if (error > 0) samplingErrors.set(node, error / size);
      return values;
    },

    best(instant, operand, sign, grid, near) {
      const operands = new TrainFormulas(instant, order, grid).operandsOf(operand);
      if (!operands?.tensors.every(isDefined)) return { place: grid.map(([x]) => x), value: NaN };
      const { nodes, tensors, evaluate } = operands;
      const trains = tensors.map((cores) => new Train(cores));
      const guides = trains.filter((_, k) => nodes[k].axes.length > 1);
      const start = near && order.map((axis) => Math.max(0, countUpTo(grid[axis], near[axis]) - 1));
      const { index, value } = start
        ? climb(trains, evaluate, sign, start)
        : bestEntry(trains, evaluate, sign, guides);
      return { place: grid.map((points, axis) => points[index[order.indexOf(axis)]]), value };
    },
  };
}
