export { ComputationError, InputError } from '@rail/linalg';
export { defaultScheme } from './default-scheme.js';
export { errorNorms, type ErrorNorms, type ErrorNormOptions } from './error-norms.js';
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
} from './field.js';
export { quadraticFlux, type Flux, type QuadraticFlux } from './flux.js';
export { integrate } from './integrate.js';
export type { Method, RunState, SolveOptions, StepRule } from './options.js';
export type { Problem, Reaction, WallData } from './problem.js';
export type { Result, Step } from './results.js';
export { Solution } from './solution.js';
export { solve } from './solve.js';
