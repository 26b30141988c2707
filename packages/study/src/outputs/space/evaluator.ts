import { FlatMatrix, InputError } from '@rail/linalg';
import { lineOf, type NodeOf, type OutputNode } from '@rail/model/internal';
import { projectOnAxis, type Axis } from '@rail/spectral';
import { extremeOver } from './extremes.js';
import type { AxisLine, Instant, Space } from './instant.js';
import { integralOver } from './integrals.js';
import { exactOnGrid, interpolantOf, localInterpolant, type Interpolant } from './interpolation.js';
import { isModerate } from './low-rank.js';
import { applied, mapLines, shapeOn, type Grid, type Samples } from './samples.js';
import { isExtreme } from './terms.js';

/** What a run holds at one time. */
export interface RunAt<Tensor> {
  readonly time: number;
  /** A field's values at the grid's points. */
  field(name: string): Tensor;
  /** A result over time, at the grid's points on the axes that it varies along. */
  history(node: NodeOf<'history'>): Float64Array;
}

/** A peak in a weight that is narrower than so many cells gets breaks of its own. */
const NARROW_CELLS = 4;

function cached<Key, Value>(cache: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key) as Value;
}

function weightsOf(axis: Axis, at: AxisLine['at'], breaks: readonly number[]): Float64Array | undefined {
  try {
    const values = projectOnAxis(axis, at, breaks);
    return isModerate(values) ? values.map((value, j) => value * axis.weights[j]) : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Works out the nodes of outputs at one time, each number once. */
export class Evaluator<Tensor> implements Instant<Tensor> {
  private readonly numbers = new Map<OutputNode, number>();
  private readonly lines = new Map<OutputNode, AxisLine>();
  private readonly interpolants = new Map<string, Interpolant>();

  constructor(
    readonly space: Space<Tensor>,
    private readonly run: RunAt<Tensor>,
  ) {}

  number(node: OutputNode): number {
    return cached(this.numbers, node, () => this.compute(node, this.space.grid).data[0]);
  }

  samples(node: OutputNode, grid: Grid): Samples {
    if (node.axes.length > 0) return this.compute(node, grid);
    return { shape: shapeOn(grid, []), data: Float64Array.of(this.number(node)) };
  }

  field(node: NodeOf<'field'>, grid: Grid): Tensor {
    const { axes, format } = this.space;
    return format.mapColumns(this.run.field(node.name), (columns, index) => {
      if (!node.domain.includes(index)) return columns;
      const axis = axes[index];
      const order = node.derivatives.filter((each) => each === index).length;
      const interpolant = cached(this.interpolants, `${node.name} ${index} ${order}`, () =>
        interpolantOf(axis, columns, order),
      );
      if (!node.fixed.includes(index)) return interpolant(grid[index]);
      // A point that follows the solution can leave the box, and then has no value.
      const position = this.number(node.args[node.fixed.indexOf(index)]);
      const inside = Math.min(Math.max(position, axis.from), axis.to);
      if (Math.abs(inside - position) <= 1e-9 * (axis.to - axis.from))
        return interpolant(Float64Array.of(inside));
      return new FlatMatrix(1, columns.columns, new Float64Array(columns.columns).fill(NaN));
    });
  }

  line(node: OutputNode): AxisLine {
    return cached(node.hasState || node.hasTime ? this.lines : this.space.steadyLines, node, () => {
      const axis = this.space.axes[node.axes[0]];
      const line = lineOf(node, (part) => this.number(part));
      const narrow = (NARROW_CELLS * (axis.to - axis.from)) / axis.n;
      let breaks: number[] | undefined;
      let weights: Float64Array | undefined;
      return {
        at: line.at,
        breaks: () => (breaks ??= line.breaks(axis.from, axis.to, narrow)),
        weights() {
          return (weights ??= weightsOf(axis, line.at, this.breaks()));
        },
      };
    });
  }

  private compute(node: OutputNode, grid: Grid): Samples {
    const shape = shapeOn(grid, node.axes);
    switch (node.kind) {
      case 'number':
        return { shape, data: Float64Array.of(node.value) };
      case 'time':
        return { shape, data: Float64Array.of(this.run.time) };
      case 'coordinate':
        return { shape, data: grid[node.axis] };
      case 'field':
        return { shape, data: this.space.format.entries(this.field(node, grid)) };
      case 'call':
        return applied(
          node.name,
          node.args.map((each) => this.samples(each, grid)),
        );
      case 'reduction':
        return { shape, data: (isExtreme(node) ? extremeOver : integralOver)(this, node, grid) };
      case 'history':
        return this.history(node, grid);
    }
  }

  /** Extremes and first times need not be smooth in space, so they are interpolated locally. */
  private history(node: NodeOf<'history'>, grid: Grid): Samples {
    const { axes } = this.space;
    const width = node.reduction === 'when' ? 2 : isExtreme(node) ? 4 : undefined;
    let samples: Samples = { shape: shapeOn(this.space.grid, node.axes), data: this.run.history(node) };
    for (const index of node.axes) {
      const axis = axes[index];
      samples = mapLines(samples, index, (lines) => {
        const local = width ?? (lines.data.every(Number.isFinite) ? undefined : 2);
        const interpolant = local
          ? exactOnGrid(axis, lines, localInterpolant(axis.points, lines, local))
          : interpolantOf(axis, lines);
        return interpolant(grid[index]);
      });
    }
    return samples;
  }
}
