// How the error that a user allows is divided among its sources. All tolerances here are relative, in L².
import { LEAST_TOLERANCE } from './limits.js';

/** The settings that the division depends on. */
export interface ErrorRequest {
  /** Missing where the steps are fixed. */
  readonly rtol?: number;
  /** The error of one truncation. Missing where it follows `rtol`. */
  readonly tolerance?: number;
  /** The length of the run. */
  readonly duration: number;
}

/** The steps are not asked for less than this many times the error of a truncation. */
const NOISE_MARGIN = 20;

/** The errors of the axes are orthogonal, so they add in squares. */
export const perAxis = (allowed: number, dimensions: number): number => allowed / Math.sqrt(dimensions);

/**
 * The error of one truncation. Those of all steps add up, so a step gets a part of rtol in proportion to its
 * length. The part stays below a tenth, to leave room for the error of the steps, and above 1e-4, since very
 * short steps are few. A fully implicit step has a larger error of its own, so it may lose up to a tenth of that.
 */
export function truncationTolerance(
  { rtol = 0, tolerance, duration }: ErrorRequest,
  stepSize: number,
  isImplicit = false,
): number {
  const partOfRun = stepSize / duration || 0;
  const ofImplicit = isImplicit ? Math.min(STEP_PARTS.implicit / 10, 25 * partOfRun) : 0;
  const part = Math.min(0.1, Math.max(1e-4, 4 * partOfRun, ofImplicit));
  return tolerance ?? Math.max(LEAST_TOLERANCE, part * rtol);
}

/** A truncation tolerance above this part of rtol leaves too little for the steps, and draws a warning. */
export const LARGEST_TRUNCATION_PART = 1 / 4;

/** The error of compressed data. It acts in every step alike, so it stays ten times below the largest truncation. */
export function dataTolerance({ rtol = 0, tolerance }: ErrorRequest, ofSignal = 1): number {
  return tightened((tolerance ?? rtol / 10) / 10, ofSignal);
}

/** However small the signal is, a run is not asked for less than this part of the norm, unless rtol itself is less. */
const LEAST_SIGNAL_RTOL = 3e-11;

/** The factor on relative tolerances, for a signal of this size. Where it is a fifth of the norm or more, the norm serves. */
export function signalPart(signal: number, norm: number, rtol: number): number {
  return 5 * signal < norm ? Math.min(1, Math.max((2 * signal) / norm, LEAST_SIGNAL_RTOL / rtol)) : 1;
}

/** A given tolerance is relative to the whole norm, so the steps cannot follow a signal into the noise that it leaves. */
export const leastSignalPart = ({ rtol = 0, tolerance = 0 }: ErrorRequest): number =>
  Math.min(1, (NOISE_MARGIN * tolerance) / rtol || 0);

/** A tolerance times the signal's part, kept above the noise of a solve. That of a fully implicit one is larger. */
export function tightened(tolerance: number, ofSignal: number, isImplicit = false): number {
  return Math.max(tolerance * ofSignal, Math.min(tolerance, isImplicit ? 2e-12 : 2e-13));
}

/** A signal that fades into its background is followed down to this part of its size. */
export const FADED_SIGNAL_PART = 1 / 50;

/** While a field rises from zero, its errors are relative to at least this part of what the data will bring. */
export const COMING_SIGNAL_PART = 1 / 100;

/** The error of the speed of an inflow. It lies where the flow turns along the wall, and so carries little. */
export const inflowTolerance = (ofData: number): number => Math.min(1e-3, 100 * ofData);

/** The terms of the initial state are compressed one by one, and their sum is then cut by this part of that error. */
export const INITIAL_SUM_PART = 1 / 10;

/** A part this small is rounding: of a solution whose walls are put back, or of a residual. */
export const ROUNDING_TOLERANCE = 1e-14;

/**
 * The part of rtol that one step's estimate may reach. With larger parts the errors of many steps pass rtol,
 * and unstable noise outgrows the truncation, which costs more in rank than the longer steps save. A doubled
 * step is extrapolated, so its true error is far below its estimate. A fully implicit step has no unstable
 * noise, and the estimate of sdirk4 is far more cautious than that of ark436.
 */
const STEP_PARTS = { embedded: 1 / 100, doubled: 1 / 6, implicit: 1 / 2 };

/** The estimated error that one adaptive step may have. */
export function stepTolerance(
  { rtol = 0, tolerance = LEAST_TOLERANCE }: ErrorRequest,
  estimate: keyof typeof STEP_PARTS,
): number {
  // The noise of truncation is part of the estimate, and no step is short enough to remove it.
  return Math.max(rtol, NOISE_MARGIN * tolerance) * STEP_PARTS[estimate];
}

/**
 * The error that each approximation inside a step may add: a slope projected on the bases, or a stage's solve.
 * These errors add up over the run, so the inner tolerance shrinks with the step, from 1/4 to 1/500 of the
 * truncation's. It is looser for large cores, where accuracy is dear, and never goes below rounding noise.
 */
export function innerTolerance(
  request: ErrorRequest,
  truncation: number,
  stepSize: number,
  coreSize: number,
): number {
  // A tolerance that follows rtol has allowed for the number of steps already.
  if (request.tolerance === undefined) return truncation / 16;
  const partOfRun = stepSize / (2 * request.duration);
  return truncation * Math.min(1 / 4, Math.max(1 / 500, partOfRun, coreSize / 40 ** 3, 1e-11 / truncation));
}

/**
 * The error of a fully implicit solve, and of Newton's iteration around it. Any closer to the truncation's,
 * and the truncation would keep the solver's noise, so that the rank climbs.
 */
export const implicitInnerTolerance = (truncation: number): number => truncation / 10;

/**
 * The error of a solve or a slope on a train. A scheme magnifies the noise of a solve up to 30 times, and a rounding
 * that kept that noise would raise every rank. Below the last value, the sweeps only stir rounding errors.
 */
export const trainSolveTolerance = (truncation: number, inner: number): number =>
  Math.max(Math.min(truncation / 20, inner), 1e-13);

/** GMRES leaves most of a solve's error to the bases, since a further iteration is cheaper than a further sweep. */
export const gmresTolerance = (allowed: number): number => allowed / 4;

/**
 * The relative error of a Jacobian. Each time that Newton's iteration is slow, the next one is ten times closer.
 * In a system, stiff terms cancel between the fields, so only an error that is small beside 1/γ is harmless.
 */
export const jacobianTolerance = (refreshes: number, isSystem: boolean): number =>
  (isSystem ? 1e-7 : 0.03) / 10 ** Math.min(refreshes, 3);

/** For the same reason, the nonlinear terms of a system's implicit stage go by their absolute error alone. */
export const SYSTEM_TERM_TOLERANCE = 1e-12;

/** The change in one more endless step, below which a state is steady. It lies above the noise of a truncation. */
export const steadyTolerance = ({ rtol = 0, tolerance = 0 }: ErrorRequest): number =>
  Math.max(rtol / 2, 3 * tolerance);

/** The paper takes its right-hand sides exactly, so Algorithm 1 keeps them far below the truncation's error. */
export const paperInnerTolerance = (truncation: number): number => truncation / 1000;

/** A basis is enriched beyond what is needed, so that the next check passes and does not start another sweep. */
export const enrichmentTolerance = (allowed: number): number => allowed / 4;

/** The error of a nonlinear term relative to itself. It only counts where u, and so the absolute budget, is zero. */
export const nonlinearTolerance = (truncation: number): number => truncation / 100;

/** The error of a term of which only the order of magnitude is wanted. */
export const ROUGH_TOLERANCE = 1e-2;
