export { ComputationError, InputError } from '@rail/linalg';
export { defaultScheme } from './problem/default-scheme.js';
export type { AxisName, EquationTerm, Operand } from './problem/equation-term.js';
export { errorNorms, type ErrorNorms, type ErrorNormOptions } from './space/error-norms.js';
export {
  modulated,
  separable,
  type Amplitude,
  type Field,
  type LineFunction,
  type ModulatedField,
  type PointFunction,
  type SeparableFactors,
  type SeparableField,
} from './problem/field.js';
export { quadraticFlux, type Flux, type QuadraticFlux } from './problem/flux.js';
export { integrate } from './integrate.js';
export type {
  ImplicitTerms,
  Method,
  RunState,
  SolveOptions,
  SteadyOptions,
  StepRule,
} from './problem/options.js';
export { patch, type PatchBox } from './problem/patch.js';
export { delta, piecewise, type Breaks } from './problem/piecewise.js';
export type { Problem, Reaction, WallData } from './problem/problem.js';
export type { Result, SteadyStep, Step } from './results.js';
export { Solution } from './space/solution.js';
export { solve } from './solve.js';
export { iterateSteady, solveSteady } from './steady.js';
export { asTrainProblem } from './train/problem/as-train-problem.js';
export type {
  FieldShape,
  FunctionShape,
  ProductField,
  TrainEquation,
  TrainField,
  TrainOperand,
  TrainOptions,
  TrainProblem,
  TrainSteadyOptions,
  TrainTerm,
} from './train/problem/train-problem.js';
export type { TrainResult, TrainSteadyStep, TrainStep } from './train/results.js';
export { trainError } from './train/space/train-error.js';
export { TrainSolution } from './train/space/train-solution.js';
