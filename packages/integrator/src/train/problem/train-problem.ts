import type { Axis } from '@rail/spectral';
import type { Amplitude, Field, LineFunction } from '../../problem/field.js';
import type { Flux } from '../../problem/flux.js';
import type { SolveOptions, SteadyOptions } from '../../problem/options.js';

/** A factor on up to three axes, which the field knows as x, y and z. */
export interface FieldShape {
  readonly axes: readonly string[];
  readonly field: Field;
}

/** A factor on any number of axes, which is found by cross approximation. */
export interface FunctionShape {
  readonly axes: readonly string[];
  /** `point` has one coordinate for each of `axes`. The function must not keep it. One that declares no `t` is steady. */
  readonly at: (point: Readonly<Float64Array>, t: number) => number;
  /** Points that the approximation must look at, such as the places of narrow peaks. */
  readonly peaks?: readonly (readonly number[])[];
}

/** The product of an amplitude, functions of single coordinates, and shapes. What is missing is 1. */
export interface ProductField {
  readonly amplitude?: Amplitude;
  /** By the name of the axis. They are held exactly, and may be marked by `piecewise` or be a `delta`. */
  readonly lines?: Readonly<Record<string, LineFunction>>;
  readonly shapes?: readonly (FieldShape | FunctionShape)[];
}

/** A quantity on a box with any number of axes. An array is the sum of its entries. */
export type TrainField = number | ProductField | readonly TrainField[];

/** An `Operand` on named axes. */
export interface TrainOperand {
  readonly field?: string;
  readonly derivative?: string;
  readonly weight?: TrainField;
  readonly integral?: readonly string[];
  readonly at?: Readonly<Record<string, number>>;
}

/** An `EquationTerm` on named axes. Without `apply` it is the product of its operands, which is held exactly. */
export interface TrainTerm {
  readonly coefficient?: TrainField;
  readonly operands?: readonly TrainOperand[];
  /** `point` has one coordinate for each of the problem's axes. The function must keep neither array. */
  readonly apply?: (values: Readonly<Float64Array>, point: Readonly<Float64Array>, t: number) => number;
  readonly divergence?: string;
  readonly wall?: { readonly axis: string; readonly side: 'lower' | 'upper' };
}

/** One field's equation. Each key means what it does in a `Problem`, and those that go by axis have its name. */
export interface TrainEquation {
  /** One for each of the problem's `axisNames`. A field has a single point along an axis that it does not lie on. */
  readonly axes: readonly Axis[];
  readonly initial: TrainField;
  readonly diffusion?: Readonly<Record<string, number | LineFunction>>;
  readonly velocity?: Readonly<Record<string, TrainField>>;
  readonly flux?: Readonly<Record<string, Flux>>;
  readonly source?: TrainField;
  readonly reactionRate?: TrainField;
  readonly boundary?: Readonly<Record<string, { readonly lower?: TrainField; readonly upper?: TrainField }>>;
  readonly capacity?: TrainField;
  readonly terms?: readonly TrainTerm[];
  readonly exact?: TrainField;
  readonly name?: string;
}

/** A problem on up to 64 axes, whose fields are held as tensor trains. */
export interface TrainProblem extends TrainEquation {
  readonly format: 'train';
  readonly axisNames: readonly string[];
  readonly coupled?: readonly TrainEquation[];
  /** Default: what a scan of the data finds. */
  readonly switchTimes?: readonly number[];
  /** The axes' names in the order of the train's cores. Default: one that puts coupled axes side by side. */
  readonly order?: readonly string[];
  /**
   * What whoever made the problem knows to be doubtful in its data. A run reports these from its start.
   * @internal
   */
  readonly warnings?: readonly string[];
}

/** How to solve a problem on a train. */
export interface TrainOptions extends Omit<SolveOptions, 'truncation'> {
  /** With "mass", no truncation changes the mass. Default: "none". */
  readonly conserve?: 'none' | 'mass';
}

/** How to find a steady state on a train. */
export interface TrainSteadyOptions
  extends Omit<SteadyOptions, 'truncation'>, Pick<TrainOptions, 'conserve'> {}

export const isTrainProblem = (problem: object): problem is TrainProblem =>
  (problem as Partial<TrainProblem> | null)?.format === 'train';
