import type { Scheme } from '@rail/imex';
import type { Truncation, Tucker } from '@rail/tensor';

/**
 * How steps are chosen: a number of even `steps`, a size `dt`, a `cfl` number, or adaptively to a relative
 * error `rtol`. A step is shortened to land exactly on each save time and on the end.
 */
export type StepRule =
  { readonly steps: number } | { readonly dt: number } | { readonly cfl: number } | { readonly rtol: number };

/** "residual" solves each stage to the tolerance. "paper" is Algorithm 1 as printed, which can stall. */
export type Method = 'residual' | 'paper';

/**
 * Which terms are implicit: the "diffusion" and the data alone, or "all". "auto" takes whichever is cheaper,
 * and may change its choice during a run.
 */
export type ImplicitTerms = 'auto' | 'diffusion' | 'all';

/** All that a run carries from step to step. Store it whole; what its names mean is the integrator's affair. */
export interface RunState {
  readonly time: number;
  readonly step: number;
  readonly tensors: Readonly<Record<string, Tucker>>;
  readonly numbers: Readonly<Record<string, number>>;
  readonly warnings: Readonly<Record<string, string>>;
}

/** How to solve a problem. */
export interface SolveOptions {
  readonly end: number;
  /** The time of the initial state. Default: 0. */
  readonly start?: number;
  /** Default: that of `defaultScheme`, and sdirk4 for fully implicit steps. Under "auto" those always use sdirk4. */
  readonly scheme?: Scheme;
  /**
   * Default: "auto" under `rtol` if no scheme is given, and else "diffusion". An equation with a `capacity`, or
   * with `terms` of second order or on a wall, always takes fully implicit steps.
   */
  readonly implicit?: ImplicitTerms;
  /** Default: { rtol: 1e-4 }. */
  readonly step?: StepRule;
  /** One truncation changes u by at most tolerance·‖u‖ in L². From 1e-14 to 0.5. Default: 1e-6, or it follows `rtol`. */
  readonly tolerance?: number;
  /** How ranks are cut, for instance `lomac(…)` of @rail/lomac. Default: the HOSVD. */
  readonly truncation?: Truncation;
  /** Default: "residual". */
  readonly method?: Method;
  /** A run that needs a higher rank stops with an error. Default: whatever fits in 2 GB. */
  readonly maxRank?: number;
  /**
   * Whether steps are taken on the full grid, without compression. `true` does so wherever the grid fits in memory.
   * Default: where that takes less work, which is decided anew in each step.
   */
  readonly fullGrid?: boolean;
  /** Times, from start to end, that steps land on exactly. Default: none. */
  readonly saveAt?: readonly number[];
  /** Goes on from a step's `state`. With the same problem and options, the result has the bits of an unbroken run. */
  readonly resume?: RunState;
  /** An AbortSignal. Once it is aborted, the next step throws its reason. */
  readonly signal?: { throwIfAborted(): void };
}

/** How to find a steady state. */
export interface SteadyOptions extends Pick<
  SolveOptions,
  'tolerance' | 'truncation' | 'maxRank' | 'resume' | 'signal'
> {
  /** The relative L² error that the solves and the truncation may leave. Default: 1e-4. */
  readonly rtol?: number;
  /** The time at which data that depends on time is taken. Default: 0. */
  readonly time?: number;
}
