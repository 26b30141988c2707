import type { Line, NodeOf, OutputNode } from '@rail/model/internal';
import type { Axis } from '@rail/spectral';
import type { Grid, Samples } from './samples.js';
import type { TensorFormat } from './tensor-format.js';
import type { Splitter } from './terms.js';

/** A formula in one coordinate, on its axis. */
export interface AxisLine {
  readonly at: Line['at'];
  /** Where it jumps, bends or has a peak that the grid could miss. */
  breaks(): readonly number[];
  /** Weights that integrate it against the interpolant of any point values. Undefined if it is not finite. */
  weights(): Float64Array | undefined;
}

/** The axes that an integral is over and its operand varies along, and the grid of its other axes. */
export interface Region {
  readonly over: readonly number[];
  readonly grid: Grid;
  /** Set where each axis's weights are divided by its measure, since the volume of many axes may be out of range. */
  readonly isAveraged: boolean;
}

/** Reductions of formulas on more than three axes, where no grid can be visited. */
export interface ManyAxes<Tensor> {
  /** Over the region's axes, at each point of its grid. */
  integral(instant: Instant<Tensor>, node: NodeOf<'reduction'>, region: Region): Float64Array;
  /** The point of a grid at which sign·operand is largest. With `near`, the search starts only from there. */
  best(
    instant: Instant<Tensor>,
    operand: OutputNode,
    sign: number,
    grid: Grid,
    near?: readonly number[],
  ): { place: number[]; value: number };
}

/** What stays the same through a run. */
export interface Space<Tensor> {
  readonly axes: readonly Axis[];
  /** The axes' own points. */
  readonly grid: Grid;
  readonly format: TensorFormat<Tensor>;
  /** Missing for a format that has only three. */
  readonly manyAxes?: ManyAxes<Tensor>;
  /** The relative standard error of each integral that was last found from random points. */
  readonly samplingErrors: Map<OutputNode, number>;
  readonly splitter: Splitter;
  /** The relative error that an approximation in an output may add. */
  readonly tolerance: number;
  /** The lines that depend on neither t nor the solution. */
  readonly steadyLines: Map<OutputNode, AxisLine>;
}

/** A run at one time. Reductions over space are written against this. */
export interface Instant<Tensor> {
  readonly space: Space<Tensor>;
  /** The value of a node that does not vary in space. */
  number(node: OutputNode): number;
  samples(node: OutputNode, grid: Grid): Samples;
  /** A field on a grid, with a single row along each axis that it does not vary on. */
  field(node: NodeOf<'field'>, grid: Grid): Tensor;
  line(node: OutputNode): AxisLine;
}
