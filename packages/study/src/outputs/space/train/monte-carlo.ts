// Integrals over many axes of formulas that have no low rank, from random points.
import { seededRandom } from '@rail/linalg/internal';
import type { OutputNode } from '@rail/model/internal';
import { leverages } from '@rail/tensor/internal';
import { Train } from '@rail/train';
import { rowAt, weightedFibres } from '@rail/train/internal';
import { gridWith, type Rules } from '../cubature.js';
import type { Instant, Region } from '../instant.js';
import { countUpTo } from '../interpolation.js';
import type { Operands } from '../low-rank.js';
import { weightsIn } from '../region.js';
import { breaksIn, edgesOf, panelRule } from '../rules.js';
import { indicesOf, productOf, shapeOn, sumOf } from '../samples.js';
import { TrainFormulas } from './formulas.js';
import { isDefined, type Cores } from './train-format.js';

const POINTS = 2 ** 15;
/** The values of a profile share those points, down to so many for each. */
const LEAST_POINTS = 2 ** 9;
const PANELS = 100;
/** So many of the points are spread evenly, for integrands that live where the fields do not. */
const EVEN_PART = 1 / 4;

/** How likely each point of an axis's rule is to be drawn. */
interface Law {
  readonly chances: Float64Array;
  readonly cumulative: Float64Array;
}

function lawOf(sizes: Float64Array): Law {
  const total = sumOf(sizes);
  const chances = sizes.map((size) => size / total);
  let passed = 0;
  return { chances, cumulative: chances.map((chance) => (passed += chance)) };
}

/** The panels differ in width, so that no surface such as x + y = 0 passes through many of their points. */
function unevenRules(
  instant: Instant<Cores>,
  operand: OutputNode,
  region: Region,
  random: () => number,
): Rules {
  return new Map(
    region.over.map((index) => {
      const axis = instant.space.axes[index];
      const count = Math.max(PANELS, axis.n);
      const places = Float64Array.from(
        { length: count },
        (_, k) => axis.from + ((axis.to - axis.from) * (k + random())) / count,
      );
      const { points, weights } = panelRule(axis, edgesOf(axis, places, breaksIn(instant, operand, index)));
      return [index, { points, weights: weightsIn(instant, region, index, weights) }];
    }),
  );
}

/** For each core, how large the fields are along it. */
function fieldSizes({ nodes, tensors }: Operands<Cores>): Float64Array[] | undefined {
  const widest = Math.max(...nodes.map((node) => (node.hasState ? node.axes.length : 0)));
  const field = tensors.find((_, k) => nodes[k].hasState && nodes[k].axes.length === widest);
  const sizes = field && weightedFibres(new Train(field)).map((fibres) => leverages(fibres).map(Math.sqrt));
  return sizes?.[0].some((size) => size > 0) ? sizes : undefined;
}

/** The integral at each point of the region's grid, and the largest standard error. */
export function monteCarlo(
  instant: Instant<Cores>,
  order: readonly number[],
  operand: OutputNode,
  region: Region,
): { values: Float64Array; error: number } {
  const random = seededRandom(1);
  const rules = unevenRules(instant, operand, region, random);
  const shape = shapeOn(region.grid);
  const values = new Float64Array(productOf(shape)).fill(NaN);
  const operands = new TrainFormulas(instant, order, gridWith(region.grid, rules)).operandsOf(operand);
  if (!operands?.tensors.every(isDefined)) return { values, error: NaN };

  const sizes = fieldSizes(operands);
  const axes = [...rules].map(([axis, { weights }]) => {
    const mode = order.indexOf(axis);
    return {
      mode,
      weights,
      even: lawOf(weights),
      drawn: lawOf(weights.map((weight, i) => weight * (sizes?.[mode][i] ?? 1))),
    };
  });
  const count = Math.max(LEAST_POINTS, Math.floor(POINTS / values.length));
  const points = Array.from({ length: count }, (_, k) => {
    const index = order.map(() => 0);
    let [even, drawn] = [EVEN_PART, 1 - EVEN_PART];
    for (const axis of axes) {
      const { cumulative } = k < EVEN_PART * count ? axis.even : axis.drawn;
      const i = Math.min(cumulative.length - 1, countUpTo(cumulative, random()));
      index[axis.mode] = i;
      even *= axis.even.chances[i] / axis.weights[i];
      drawn *= axis.drawn.chances[i] / axis.weights[i];
    }
    return { index, density: even + drawn };
  });

  let error = 0;
  values.forEach((_, entry) => {
    const fixed = indicesOf(entry, shape);
    const indices = points.map(({ index }) => index.map((i, mode) => i + fixed[order[mode]]));
    const entries = operands.tensors.map((cores) =>
      Float64Array.from(indices, (index) => rowAt(cores, index)[0]),
    );
    const terms = operands.evaluate(entries).map((value, k) => value / points[k].density);
    const mean = sumOf(terms) / count;
    values[entry] = mean;
    error = Math.max(error, Math.hypot(...terms.map((term) => term - mean)) / count);
  });
  return { values, error };
}
