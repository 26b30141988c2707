import type { Problem, TrainProblem } from '@rail/integrator';
import type { ProblemData } from './data/problem-data.js';
import type { Place } from './errors.js';
import type { Explanation } from './explanation.js';
import type { Values } from './formula/formula.js';
import type { OutputScope } from './outputs/output-reader.js';
import type { Outputs, OutputSetup } from './outputs/read-outputs.js';
import type { Parameters } from './parameters.js';
import type { Quantity } from './quantity.js';
import type { Settings } from './settings.js';
import type { AxisNames, Sizes } from './sizes.js';

/** What a problem is built for. */
export interface Setup {
  readonly values: Values;
  /** For each of the solver's axes, of which there are three or more. */
  readonly n: readonly number[];
  readonly nPlace: Place;
  readonly start: number;
  readonly end: number;
  /** Set where the steps are even. */
  readonly stepSize?: number;
  /** Where to split the Legendre axes, in place of the breaks that the formulas have. */
  readonly breaks?: readonly (readonly number[])[];
}

/** A problem, with the breaks at which its axes are split if any is. */
export interface Built<Stated extends Problem | TrainProblem = Problem> {
  readonly problem: Stated;
  readonly breaks?: readonly (readonly number[])[];
  /** All axes of the box, where the first field may lack some of them. */
  readonly axes?: Stated['axes'];
  /** Missing where the problem has no formulas. */
  readonly explanation?: Explanation;
}

export interface Definition {
  readonly parameters: Parameters;
  readonly axisNames: AxisNames;
  readonly n: Quantity<Sizes>;
  readonly settings: Settings;
  /** Whether the tolerance and the scheme go with the step rule, and so give way when rtol is asked for. */
  readonly isTunedToSteps: boolean;
  /** Throws if the file lacks what a run through time needs, and a steady state does not. */
  requireTransient?(hasEnd: boolean): void;
  build(setup: Setup): Built<Problem | TrainProblem>;
  readonly outputs?: (setup: OutputSetup) => Outputs;
}

/** A file's axes, equations and walls, before its parameters and grid are fixed. */
export interface Statement extends Pick<Definition, 'axisNames' | 'build'> {
  /** Whether no equation has dt. The problem then has the default capacity, and only its steady state has a meaning. */
  readonly isSteady: boolean;
  readonly outputScope: OutputScope;
  readonly data: ProblemData;
  /** Throws if a field lacks the `initial` that a run through time needs. */
  requireInitial(): void;
}

export const DEFINITION = Symbol('definition');

/** A problem with its settings, before its parameters and grid are fixed. `prepareRun` takes it. */
export interface Model {
  /** The built-in problem's name, or the file's. */
  readonly name: string;
  /** One line: for a file, the comment that it starts with. It may be empty. */
  readonly summary: string;
  /** The names that can be set, with their values. */
  readonly parameters: Readonly<Record<string, number>>;
  /** @internal */
  readonly [DEFINITION]: Definition;
}
