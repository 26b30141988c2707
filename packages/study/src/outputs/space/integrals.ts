import { scaleRows } from '@rail/linalg/internal';
import type { NodeOf, OutputNode } from '@rail/model/internal';
import { adaptiveCubature, cubature, gridWith, weightedSums, type Rules } from './cubature.js';
import type { Instant, Region } from './instant.js';
import { approximatedOn, fieldOn, linearOn, lineValues, scaledAlong } from './low-rank.js';
import { rulesOver, summedBy, weightsIn } from './region.js';
import { productOf, restricted, shapeOn, sumOf, type Grid } from './samples.js';
import { isRough, type Term } from './terms.js';

/** Up to so many points, evaluating a formula at all of them is cheaper than approximating it. */
const MOST_DENSE = 2 ** 19;

/** A term with at most one field. Its lines are integrated against the interpolant, not sampled. */
function linearIntegral<Tensor>(
  instant: Instant<Tensor>,
  term: Term,
  region: Region,
): Float64Array | undefined {
  const { over, grid } = region;
  const { axes, format } = instant.space;
  const kept = lineValues(instant, new Map([...term.lines].filter(([axis]) => !over.includes(axis))), grid);
  const weights = new Map<number, Float64Array>();
  for (const axis of over) {
    const line = term.lines.get(axis);
    const own = line ? instant.line(line).weights() : axes[axis].weights;
    if (!own) return undefined;
    weights.set(axis, weightsIn(instant, region, axis, own));
  }
  if (!kept) return undefined;
  const whole = grid.map((points, axis) => (over.includes(axis) ? axes[axis].points : points));
  const tensor = scaledAlong(instant, fieldOn(instant, term.factors[0], whole), kept);
  return format.entries(
    format.mapColumns(tensor, (columns, axis) => {
      const own = weights.get(axis);
      return own ? weightedSums(columns, own) : columns;
    }),
  );
}

/** A term with two factors that are linear in the fields, as their inner product. */
function quadraticIntegral<Tensor>(
  instant: Instant<Tensor>,
  { lines, factors }: Term,
  rules: Rules,
  grid: Grid,
): Float64Array | undefined {
  const { format } = instant.space;
  const whole = gridWith(grid, rules);
  const vectors = lineValues(instant, lines, whole);
  const first = linearOn(instant, factors[0], whole);
  const second = factors[1] === factors[0] ? first : linearOn(instant, factors[1], whole);
  if (!vectors || !first || !second) return undefined;
  const weighted = format.mapColumns(scaledAlong(instant, first, vectors), (columns, axis) => {
    const rule = rules.get(axis);
    return rule ? scaleRows(columns, rule.weights) : columns;
  });
  return Float64Array.of(format.dot(weighted, second));
}

/** The integral term by term, if each is at most quadratic in the fields. */
function exactIntegral<Tensor>(
  instant: Instant<Tensor>,
  operand: OutputNode,
  region: Region,
): Float64Array | undefined {
  const { splitter } = instant.space;
  const total = new Float64Array(productOf(shapeOn(region.grid)));
  const isLinear = ({ factors }: Term): boolean =>
    factors.length <= 1 && factors.every(({ kind }) => kind === 'field');
  const isQuadratic = ({ factors }: Term): boolean =>
    total.length === 1 && factors.length === 2 && factors.every((factor) => splitter.isLinear(factor));
  const terms = splitter.termsOf(operand);
  if (!terms.every((term) => isLinear(term) || isQuadratic(term))) return undefined;
  let rules: Rules | undefined;
  for (const term of terms) {
    const values = isLinear(term)
      ? linearIntegral(instant, term, region)
      : quadraticIntegral(instant, term, (rules ??= rulesOver(instant, operand, region)), region.grid);
    const scale = instant.number(term.scale);
    if (!values || !Number.isFinite(scale)) return undefined;
    values.forEach((value, i) => (total[i] += scale * value));
  }
  return total;
}

function smoothIntegral<Tensor>(
  instant: Instant<Tensor>,
  operand: OutputNode,
  region: Region,
): Float64Array | undefined {
  if (isRough(operand)) return undefined;
  const { format } = instant.space;
  const rules = rulesOver(instant, operand, region);
  const whole = gridWith(region.grid, rules);
  if (operand.axes.length === 1 || productOf(shapeOn(whole)) <= MOST_DENSE)
    return cubature(instant, operand, rules, region.grid);
  const tensor = approximatedOn(instant, operand, whole);
  return tensor && format.entries(summedBy(instant, tensor, rules));
}

/** An integral or a mean, at each point of a grid of the axes that remain. */
export function integralOver<Tensor>(
  instant: Instant<Tensor>,
  node: NodeOf<'reduction'>,
  grid: Grid,
): Float64Array {
  const [operand] = node.args;
  const manyAxes = operand.axes.length > 3 ? instant.space.manyAxes : undefined;
  const region = {
    isAveraged: node.reduction === 'mean' && manyAxes !== undefined,
    over: node.over.filter((axis) => operand.axes.includes(axis)),
    grid: restricted(grid, node.axes),
  };
  const values =
    region.over.length === 0
      ? instant.samples(operand, grid).data
      : (exactIntegral(instant, operand, region) ??
        manyAxes?.integral(instant, node, region) ??
        smoothIntegral(instant, operand, region) ??
        adaptiveCubature(instant, node, region.grid));
  const measureOf = (axes: readonly number[]): number =>
    productOf(axes.map((axis) => sumOf(instant.space.axes[axis].weights)));
  const factor =
    node.reduction === 'mean'
      ? 1 / measureOf(region.isAveraged ? [] : region.over)
      : measureOf(node.over.filter((axis) => !region.over.includes(axis)));
  return values.map((value) => factor * value);
}
