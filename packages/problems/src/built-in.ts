import type { Problem, StepRule } from '@rail/integrator';
import type { Triple } from '@rail/tensor';

/** The settings that a built-in problem runs with unless others are given: the paper's, where it has the problem. */
export interface BuiltInSettings {
  readonly n: number;
  readonly end: number;
  /** A name for `schemeNamed` of @rail/imex. */
  readonly scheme: string;
  readonly step: StepRule;
  readonly tolerance: number;
  readonly conserve: 'none' | 'mass' | 'momentum' | 'energy';
  /** The s of LoMaC's weight exp(−s|x|²). */
  readonly weight?: number;
}

/** What a built-in problem is built with. */
export interface BuildOptions {
  /** Default: that of its settings. */
  readonly n?: number | Triple<number>;
  /** Values that replace some of its own. */
  readonly parameters?: Readonly<Record<string, number>>;
}

/** A named test problem with an exact solution. */
export interface BuiltInProblem {
  readonly name: string;
  /** One line. */
  readonly summary: string;
  /** The names that can be set, with their defaults. */
  readonly parameters: Readonly<Record<string, number>>;
  readonly settings: BuiltInSettings;
  /** Throws an InputError on an unknown parameter or a value out of range. */
  build(options?: BuildOptions): Problem;
}
