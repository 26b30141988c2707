// A shape with data in it is worked out on the whole grid, since a cross approximation could pass by a few odd entries.
import type { GridRequest } from '@rail/integrator/internal';
import { FlatMatrix, multiply } from '@rail/linalg';
import type { Axis } from '@rail/spectral';
import { fineRule } from '@rail/spectral/internal';
import { DenseTensor, modeProduct, Tucker, type Mode, type Triple } from '@rail/tensor';
import { MODE_NAMES, MODES, perMode, type Block } from '@rail/tensor/internal';
import { compile, compileWithInputs } from '../formula/compile.js';
import {
  call,
  constant,
  couplesAxes,
  nodesOf,
  SPACE,
  symbol,
  TIME,
  type Expression,
} from '../formula/expression.js';
import { tableNamed } from '../formula/tables.js';
import { expressionOf, filterTerm, partsOf, termsOf } from '../split/terms.js';
import type { Dimension } from './dimension.js';
import { Interpolant } from './interpolant.js';
import { variationOf } from './smoothness.js';

/** Samples serve if their interpolant misses the data by less than this part of its variation. */
const MISS = 1e-3;
/** The most values of a formula that are worked out, and the most entries of a matrix. */
const MOST_VALUES = 2 ** 23;
const PANELS_PER_POINT = 3;

/** A call of data whose arguments are each one coordinate of its own, or uniform in space. */
interface Lookup {
  readonly node: Expression;
  readonly table: Interpolant;
  readonly args: readonly Expression[];
  /** The axis that each argument varies along. */
  readonly modes: readonly (Mode | undefined)[];
}

/** Where a shape is evaluated along an axis, and what makes point values of that if those are not the points. */
interface Rule {
  readonly places: Float64Array;
  readonly toPoints?: FlatMatrix;
}

const ONE = new FlatMatrix(1, 1, Float64Array.of(1));
const countOf = (rules: Triple<Rule>): number =>
  rules.reduce((count, { places }) => count * places.length, 1);

function lookupOf(node: Expression): Lookup | undefined {
  const table = node.kind === 'call' && tableNamed(node.name);
  if (node.kind !== 'call' || !(table instanceof Interpolant) || node.args.some(couplesAxes))
    return undefined;
  const modes = node.args.map(({ uses }) => MODES.find((mode) => uses & (1 << mode)));
  const isDistinct = modes.every((mode, k) => mode === undefined || modes.indexOf(mode) === k);
  return isDistinct && node.uses & SPACE ? { node, table, args: node.args, modes } : undefined;
}

const lookupsIn = (shape: Expression): Lookup[] =>
  [...new Set(nodesOf(shape))].flatMap((node) => lookupOf(node) ?? []);

function along(expression: Expression, places: Float64Array, time: number): Float64Array {
  const at = compile(expression);
  return places.map((s) => at(s, s, s, time));
}

function isMissed(dimension: Dimension, axis: Axis): boolean {
  const { lines, nodes } = dimension;
  const inside = [...nodes.points.keys()].filter(
    (j) => axis.from <= nodes.points[j] && nodes.points[j] <= axis.to,
  );
  if (inside.length === 0) return false;
  const columns = FlatMatrix.tabulate(lines[0].length, lines.length, (i, j) => lines[j][i]);
  const seen = axis.interpolate(
    dimension.interpolated(columns, axis.points),
    inside.map((j) => nodes.points[j]),
  );
  const allowed = MISS * variationOf(lines) + 1e-12 * Math.abs(lines[0][0]);
  return inside.some((j, row) =>
    lines.some((line, k) => Math.abs(seen.get(row, k) - line[nodes.indices[j]]) > allowed),
  );
}

/** The dimensions of the data along an axis whose features its points miss. A very fine grid counts as missing none. */
function missedAlong(lookups: readonly Lookup[], mode: Mode, axis: Axis): Dimension[] {
  return lookups.flatMap(({ table, args, modes }) => {
    const k = modes.indexOf(mode);
    const dimension = table.gridded.dimensions[k];
    if (k < 0 || args[k].kind !== 'symbol' || axis.n === 1) return [];
    const count = dimension.nodes.points.length;
    const isVeryFine = axis.n * (count + PANELS_PER_POINT * axis.n) > MOST_VALUES && axis.n >= count;
    return !isVeryFine && isMissed(dimension, axis) ? [dimension] : [];
  });
}

function rulesOf(lookups: readonly Lookup[], { points, axes, role }: GridRequest): Triple<Rule> {
  return perMode((mode) => {
    const axis = axes?.[mode];
    const missed = axis?.n === points[mode].length ? missedAlong(lookups, mode, axis) : [];
    if (!axis || missed.length === 0) return { places: points[mode] };
    const knots = missed
      .flatMap(({ nodes, knots }) => [...nodes.points, ...knots])
      .filter((x) => axis.from < x && x < axis.to);
    const breaks = [...new Set([axis.from, ...knots, axis.to])].sort((a, b) => a - b);
    return fineRule(axis, breaks, PANELS_PER_POINT * axis.n, role === 'coefficient' ? 'means' : 'projection');
  });
}

/** block ×ₘ matrix. The planes go one by one, so that no copy of a large array is made. */
function reduced(block: Block, mode: Mode, matrix: FlatMatrix): Block {
  const [nx, ny, nz] = block.shape;
  if (mode === 2 || block.data.length <= MOST_VALUES)
    return modeProduct(new DenseTensor(block.shape, block.data), mode, matrix);
  const shape = perMode((each) => (each === mode ? matrix.rows : block.shape[each]));
  const data = new Float64Array(shape[0] * shape[1] * nz);
  for (let k = 0; k < nz; k++) {
    const plane = new FlatMatrix(nx, ny, block.data.subarray(k * nx * ny, (k + 1) * nx * ny));
    const product = mode === 0 ? multiply(matrix, plane) : multiply(plane, matrix, { transposeB: true });
    data.set(product.data, k * shape[0] * shape[1]);
  }
  return { shape, data };
}

/** The block with its dimensions in the order of the axes. */
function reordered(block: Block, sources: Triple<number>): Block {
  const strides = [1, block.shape[0], block.shape[0] * block.shape[1]];
  const shape = perMode((mode) => block.shape[sources[mode]]);
  const moved = sources.filter((k) => block.shape[k] > 1);
  if (moved.every((k, i) => i === 0 || k > moved[i - 1])) return { shape, data: block.data };
  const [sx, sy, sz] = sources.map((k) => strides[k]);
  return DenseTensor.tabulate(shape, (i, j, k) => block.data[i * sx + j * sy + k * sz]);
}

/** The data at some places, with a matrix applied along each axis, as a core and factors. */
function tabulated(
  { table, args, modes }: Lookup,
  places: Triple<Float64Array>,
  time: number,
  finish: (matrix: FlatMatrix, mode: Mode) => FlatMatrix = (matrix) => matrix,
): { core: Block; factors: Triple<FlatMatrix> } {
  const { dimensions } = table.gridded;
  let { core } = table.gridded;
  const factors = MODES.map((mode) =>
    modes.includes(mode)
      ? ONE
      : finish(
          FlatMatrix.tabulate(places[mode].length, 1, () => 1),
          mode,
        ),
  );
  modes.forEach((mode, k) => {
    const own = dimensions[k].matrix(
      along(args[k], mode === undefined ? Float64Array.of(0) : places[mode], time),
      table.orders[k],
    );
    if (mode === undefined) core = reduced(core, k as Mode, own);
    else factors[mode] = finish(own, mode);
  });
  const spare = MODES.filter((k) => modes[k] === undefined);
  const sources = perMode((mode) => (modes.includes(mode) ? modes.indexOf(mode) : (spare.shift() as number)));
  return { core: reordered(core, sources), factors: perMode((mode) => factors[mode]) };
}

const multiplied = (core: Block, matrices: Triple<FlatMatrix | undefined>): Block =>
  MODES.reduce((block, mode) => (matrices[mode] ? reduced(block, mode, matrices[mode]) : block), core);

/** Data times factors in one coordinate each. That is linear in the data, so its size does not matter. */
function productOnGrid(
  lookup: Lookup,
  others: readonly Expression[],
  rules: Triple<Rule>,
  time: number,
): Tucker | DenseTensor | undefined {
  const weights = perMode((mode) => along(others[mode], rules[mode].places, time));
  if (!weights.every((each) => each.every(Number.isFinite))) return undefined;
  const { core, factors } = tabulated(
    lookup,
    perMode((mode) => rules[mode].places),
    time,
    (matrix, mode) => {
      const { toPoints } = rules[mode];
      const scaled = new FlatMatrix(
        matrix.rows,
        matrix.columns,
        matrix.data.map((value, at) => value * weights[mode][at % matrix.rows]),
      );
      return toPoints ? multiply(toPoints, scaled) : scaled;
    },
  );
  // A factor stays one where the grid is finer than the data, since the core is then the smaller.
  const stays = factors.map(({ rows, columns }) => rows > columns && core.data.length <= MOST_VALUES);
  const small = multiplied(
    core,
    perMode((mode) => (stays[mode] ? undefined : factors[mode])),
  );
  const dense = new DenseTensor(small.shape, small.data);
  if (!stays.includes(true)) return dense;
  const identity = (size: number): FlatMatrix => FlatMatrix.tabulate(size, size, (i, j) => Number(i === j));
  return new Tucker(
    dense,
    perMode((mode) => (stays[mode] ? factors[mode] : identity(small.shape[mode]))),
  );
}

/** Any formula, point by point. Undefined if a value is not finite, which the usual sampling then reports. */
function formulaOnGrid(
  shape: Expression,
  lookups: readonly Lookup[],
  rules: Triple<Rule>,
  time: number,
): DenseTensor | undefined {
  const places = perMode((mode) => rules[mode].places);
  const inputs = lookups.map((lookup) => {
    const { core, factors } = tabulated(lookup, places, time);
    const { range, isClamped } = lookup.table.gridded;
    const { data } = multiplied(core, factors);
    return isClamped && lookup.table.isValue
      ? data.map((value) => Math.min(Math.max(value, range[0]), range[1]))
      : data;
  });
  const withInputs = (node: Expression): Expression => {
    const index = lookups.findIndex((lookup) => lookup.node === node);
    if (index >= 0) return symbol(`#${index}`, 0);
    return node.kind === 'call' ? call(node.name, ...node.args.map(withInputs)) : node;
  };
  const at = compileWithInputs(
    withInputs(shape),
    lookups.map((_, index) => `#${index}`),
  );
  const [data, current] = [new Float64Array(countOf(rules)), new Float64Array(inputs.length)];
  let entry = 0;
  for (const z of places[2]) {
    for (const y of places[1]) {
      for (const x of places[0]) {
        for (let k = 0; k < inputs.length; k++) current[k] = inputs[k][entry];
        data[entry++] = at(current, x, y, z, time);
      }
    }
  }
  if (!data.every(Number.isFinite)) return undefined;
  const block = multiplied(
    { shape: perMode((mode) => places[mode].length), data },
    perMode((mode) => rules[mode].toPoints),
  );
  return new DenseTensor(block.shape, block.data);
}

/** The shape as one call of data, and what multiplies that along each axis. */
function asProduct(shape: Expression): { lookup: Lookup; others: Expression[] } | undefined {
  const [term] = termsOf(shape, 1);
  const [coupled, ...more] = partsOf(term).filter(couplesAxes);
  const lookup = coupled && more.length === 0 && term.factors.includes(coupled) && lookupOf(coupled);
  if (!lookup) return undefined;
  const others = MODES.map((mode) =>
    expressionOf(
      filterTerm(term, ({ uses }) => (uses & SPACE) === 1 << mode || (mode === 0 && !(uses & SPACE))),
    ),
  );
  return lookupsIn(others.reduce((a, b) => call('*', a, b), constant(1))).length === 0
    ? { lookup, others }
    : undefined;
}

/** The axes along which a shape's data has features that the grid's points miss. */
export function missedInData(shape: Expression, axes: Triple<Axis>): string[] {
  return MODE_NAMES.filter((_, mode) => missedAlong(lookupsIn(shape), mode as Mode, axes[mode]).length > 0);
}

/** How a shape with data in it gets on a grid. */
export interface DataShape {
  onGrid(request: GridRequest, time: number): Tucker | DenseTensor | undefined;
  /** The axes along which the data has features that will only be sampled. */
  undersampled(axes: Triple<Axis>): string[];
}

/** Undefined if the shape has no data. With `isCoefficient` it takes means over cells, whatever the solver asks. */
export function dataShapeOf(shape: Expression, isCoefficient: boolean): DataShape | undefined {
  const lookups = lookupsIn(shape);
  if (lookups.length === 0) return undefined;
  const product = asProduct(shape);
  const known = new WeakMap<GridRequest, Triple<Rule>>();
  const isAffordable = (rules: Triple<Rule>): boolean =>
    !(shape.uses & TIME) && countOf(rules) <= MOST_VALUES;
  return {
    onGrid(request, time) {
      const rules =
        known.get(request) ?? rulesOf(lookups, isCoefficient ? { ...request, role: 'coefficient' } : request);
      known.set(request, rules);
      if (product) return productOnGrid(product.lookup, product.others, rules, time);
      const affordable = [rules, perMode((mode) => ({ places: request.points[mode] }))].find(isAffordable);
      return affordable && formulaOnGrid(shape, lookups, affordable, time);
    },
    undersampled(axes) {
      if (product) return [];
      const rules = rulesOf(lookups, { points: perMode((mode) => axes[mode].points), axes });
      return isAffordable(rules) ? [] : MODE_NAMES.filter((_, mode) => rules[mode].toPoints);
    },
  };
}
