// What `prepareRun` takes and gives.
import type {
  ImplicitTerms,
  Method,
  Problem,
  SolveOptions,
  StepRule,
  TrainOptions,
  TrainProblem,
} from '@rail/integrator';
import type { Axis } from '@rail/spectral';
import type { Triple } from '@rail/tensor';
import { EXPLANATION, type Explanation } from './explanation.js';
import type { Output } from './outputs/output.js';
import type { Conservation } from './settings.js';

/** Plain data that replaces a model's settings. A string for a number is a formula in the model's parameters. */
export interface Overrides {
  /** One number leaves a 1d or 2d problem so. A list has one for each axis of the problem, or three. "auto" leaves it to @rail/study. */
  readonly n?: number | string | readonly (number | string)[];
  readonly end?: number | string;
  readonly scheme?: string;
  /** "auto", "diffusion" or "all". */
  readonly implicit?: string;
  /** Asks for the steady state. The model's own end, steps and save times then give way. */
  readonly steady?: boolean;
  /** One of `steps`, `dt`, `cfl` and `rtol` replaces the model's step rule. */
  readonly steps?: number | string;
  readonly dt?: number | string;
  readonly cfl?: number | string;
  /** A built-in problem's tolerance and scheme then give way to the defaults. A file's stay. */
  readonly rtol?: number | string;
  readonly tolerance?: number | string;
  readonly maxRank?: number | string;
  /** "residual" or "paper". */
  readonly method?: string;
  /** "none", "mass", "momentum" or "energy". */
  readonly conserve?: string;
  readonly weight?: number | string;
  /** "train" holds the fields as tensor trains, as more than three axes always are. "tucker" is the default for fewer. */
  readonly format?: string;
  /** Replaces all of the model's save times. */
  readonly saveEvery?: number | string;
  /** Parameters that are defined by these follow them. */
  readonly parameters?: Readonly<Record<string, number | string>>;
  /** The `breaks` of an earlier run's settings, which give its grid again. Empty lists split no axis. */
  readonly breaks?: readonly (readonly number[])[];
}

/** What a run is made with, as plain data. */
export interface RunSettings {
  readonly name: string;
  readonly n: Triple<number>;
  /** For each axis, where it is split into elements, which moves its points. Missing if none is. */
  readonly breaks?: Triple<readonly number[]>;
  /** The axes whose n @rail/study chooses. `n` has the grid that is being tried. Missing if there are none. */
  readonly autoN?: Triple<boolean>;
  readonly start: number;
  /** For a steady state it equals `start`, which is the time at which the data are taken. */
  readonly end: number;
  /** "none" for a steady state. */
  readonly scheme: string;
  /** Missing where it is the default for the scheme and the step rule. */
  readonly implicit?: ImplicitTerms;
  /** Missing for a run through time. */
  readonly steady?: true;
  readonly method: Method;
  readonly step: StepRule;
  /** Missing where the integrator chooses it. */
  readonly tolerance?: number;
  readonly conserve: Conservation;
  /** Missing where it is fitted, or nothing is conserved. */
  readonly weight?: number;
  readonly maxRank?: number;
  /** Ascending. */
  readonly saveAt: readonly number[];
  readonly parameters: Readonly<Record<string, number>>;
}

/** What `solve` and `integrate` of @rail/integrator take, and a record of it. */
export interface PreparedRun {
  readonly problem: Problem;
  /** The axes of the whole box. A field that lies on fewer has a single point along the others. */
  readonly axes: Triple<Axis>;
  /** The user's name for each of the solver's x, y and z, or undefined for an axis that the problem omits. */
  readonly axisNames: Triple<string | undefined>;
  /** The keys of `Step.fields`, in the file's order. The first is `Step.solution`. */
  readonly fieldNames: readonly string[];
  /** @internal */
  readonly [EXPLANATION]: Explanation;
  readonly options: SolveOptions;
  readonly settings: RunSettings;
  /** The file's `[outputs]`, in its order. `@rail/study` works them out. */
  readonly outputs: readonly Output[];
  /** The condition of `[time] stop`. `@rail/study` ends a run on it; `solve` alone runs to the end. */
  readonly stop?: Output;
}

/** The `RunSettings` of a run on a tensor train. Its lists have an entry for each of the run's `axes`. */
export interface TrainRunSettings extends Omit<RunSettings, 'n' | 'breaks' | 'autoN'> {
  readonly format: 'train';
  readonly n: readonly number[];
  readonly breaks?: readonly (readonly number[])[];
  readonly autoN?: readonly boolean[];
}

/** The `PreparedRun` of a problem on a tensor train. */
export interface TrainRun extends Pick<PreparedRun, 'fieldNames' | 'outputs' | 'stop'> {
  readonly problem: TrainProblem;
  /** The axes of the whole box, in the file's order. A problem on fewer than three has a single point along the others. */
  readonly axes: readonly Axis[];
  /** The user's name for each of `axes`, or undefined for one that a problem on fewer than three omits. */
  readonly axisNames: readonly (string | undefined)[];
  /** @internal */
  readonly [EXPLANATION]: Explanation;
  readonly options: TrainOptions;
  readonly settings: TrainRunSettings;
}

/** A run in either format. */
export type AnyRun = PreparedRun | TrainRun;

/** Whether a run holds its fields as tensor trains. */
export const isTrainRun = (run: AnyRun): run is TrainRun => 'format' in run.settings;

export const explanationOf = (run: AnyRun): Explanation => run[EXPLANATION];
