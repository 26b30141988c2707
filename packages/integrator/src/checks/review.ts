// Which checks a run in Tucker form gets, and when.
import { ComputationError, InputError } from '@rail/linalg';
import { asTucker, MODE_NAMES, MODES, scaleBlock, type TuckerParts } from '@rail/tensor/internal';
import { NonFiniteTermError, rounded } from '../errors.js';
import { termsOf } from '../operator/kronecker.js';
import { normOf, total, type Term } from '../space/term.js';
import type { TuckerContext } from '../stage/tucker-stages.js';
import type { Advance } from '../time/advance.js';
import { isSaveTime } from '../time/landing.js';
import { withWarnings, type Progress, type Warnings } from '../time/progress.js';
import type { Run } from '../time/run.js';
import { LARGEST_TRUNCATION_PART } from '../tolerances.js';
import {
  edgeWarning,
  idleWallWarnings,
  resolutionWarning,
  roughness,
  ROUGHNESS_LIMIT,
} from './grid-warnings.js';
import { reviewGrowth } from './growth.js';

export type TuckerRun = Run<TuckerParts> & TuckerContext;
type TuckerProgress = Progress<TuckerParts>;

/** A checked point of a run. */
export interface Checked {
  readonly progress: TuckerProgress;
  /** The solution with the values on its walls. */
  readonly whole: TuckerParts;
}

const REVIEW_GRID_EVERY = 16;
const REVIEW_TRUNCATION_EVERY = 64;
/** The initial state is sampled exactly, and diffusion may soon smooth it, so it may be rougher than a result. */
const INITIAL_ROUGHNESS_LIMIT = 0.1;

/** Terms that sum to du/dt, to a few digits. */
function rateTerms(
  { equation, settings, rankCap, reducer }: TuckerRun,
  { solution, time }: TuckerProgress,
): Term[] {
  const tolerance = reducer.toleranceFor(solution, 0);
  const budget = (tolerance * normOf(solution)) / (settings.duration || 1);
  const explicit = equation.explicitRate(solution, time, { budget, tolerance, cap: rankCap });
  return [explicit, equation.implicitRate(time)].flatMap((rate) => termsOf(rate, solution));
}

/** The norm of the explicit terms at u = 0. */
function supplyAt({ equation, rankCap }: TuckerRun, time: number): number {
  if (!equation.problem.reaction && equation.faces.length === 0) return 0;
  const zero = equation.zero();
  try {
    const terms = termsOf(
      equation.explicitRate(zero, time, { budget: 0, tolerance: 1e-2, cap: rankCap }),
      zero,
    );
    return terms.length ? normOf(total(terms)) : 0;
  } catch (error) {
    // A term such as u·log(u) need not be defined at zero.
    if (error instanceof ComputationError) return 0;
    throw error;
  }
}

/** Evaluates every term once, so that bad input is reported as such before the first step. */
function startWarnings(run: TuckerRun, progress: TuckerProgress): Warnings {
  const { start, end, rtol, tolerance = 0 } = run.settings;
  try {
    rateTerms(run, progress);
  } catch (error) {
    throw error instanceof NonFiniteTermError ? new InputError(error.message) : error;
  }
  const warnings = idleWallWarnings(run.equation, [start, (start + end) / 2, end]);
  for (const warning of run.equation.problem.warnings ?? []) warnings[`data: ${warning}`] = warning;
  if (rtol && tolerance > LARGEST_TRUNCATION_PART * rtol) {
    warnings.tolerance = `The truncation tolerance ${tolerance} is too loose for rtol ${rtol} to be met. Leave the tolerance out, so that it follows rtol.`;
  }
  return warnings;
}

/** `isResult` is set where the user is given the solution. */
function gridWarnings(
  { equation, settings, reducer }: TuckerRun,
  { progress, whole }: Checked,
  isResult: boolean,
): Warnings {
  const { time, steps, initial, size, solution, warnings: known } = progress;
  const noise = 10 * (settings.tolerance ?? reducer.toleranceFor(solution, size));
  const limit = Math.max(noise, Math.min(ROUGHNESS_LIMIT, settings.rtol ? 100 * settings.rtol : 1));
  const warnings: Record<string, string> = {};
  for (const mode of MODES) {
    const [resolution, edge] = [`resolution-${MODE_NAMES[mode]}`, `edge-${MODE_NAMES[mode]}`];
    const part = resolution in known ? 0 : roughness(equation, whole, mode);
    const isRougher = (): boolean =>
      part > 2 * roughness(equation, equation.whole(initial, settings.start), mode);
    if (part > limit && (isResult || part > INITIAL_ROUGHNESS_LIMIT || (steps > 0 && isRougher()))) {
      warnings[resolution] = resolutionWarning(equation, mode, part, time);
    }
    const atEdge = edge in known ? undefined : edgeWarning(equation, whole, mode, time, noise);
    if (atEdge) warnings[edge] = atEdge;
  }
  return warnings;
}

/** What the truncation has to say, such as that the equation does not conserve what it enforces. */
function truncationWarnings(run: TuckerRun, progress: TuckerProgress): Warnings {
  const { truncator } = run.reducer;
  if (!truncator?.review) return {};
  const rate = rateTerms(run, progress).map(({ core, factors, weight }) =>
    asTucker({ core: scaleBlock(core, weight), factors }),
  );
  return truncator.review(asTucker(progress.solution), rate, run.settings.duration);
}

function reviewSolution(run: TuckerRun, given: TuckerProgress): Checked {
  const { steps, time } = given;
  const whole = run.equation.whole(given.solution, time);
  const rank = whole.core.shape;
  run.rankCap.checkSolution(rank);
  let progress: TuckerProgress = {
    ...given,
    maxRank: rank.map((each, mode) => Math.max(each, given.maxRank[mode])),
  };
  const isResult = time === run.settings.end || (steps > 0 && isSaveTime(run.settings, time));
  // Short runs are looked at more often: after 0, 1, 2, 4, … steps.
  const isDue = (every: number): boolean => (steps & (steps - 1)) === 0 || steps % every === 0;
  if (isResult || isDue(REVIEW_GRID_EVERY))
    progress = withWarnings(progress, gridWarnings(run, { progress, whole }, isResult));
  if (isDue(REVIEW_TRUNCATION_EVERY)) progress = withWarnings(progress, truncationWarnings(run, progress));
  return { progress, whole };
}

export function reviewStart(run: TuckerRun, first: TuckerProgress): Checked {
  return reviewSolution(run, withWarnings(first, startWarnings(run, first)));
}

export function reviewStep(run: TuckerRun, before: TuckerProgress, step: Advance<TuckerParts>): Checked {
  const progress = reviewGrowth(run, (time) => supplyAt(run, time), before, step);
  if (!step.outcome.stalled) return reviewSolution(run, progress);
  const stall = `At t = ${rounded(before.time)} the convection left the bases of the "paper" method, and part of it was lost. Where that goes on, the solution stalls. Compare with the "residual" method.`;
  return reviewSolution(run, withWarnings(progress, { stall }));
}
