// Which checks a run in Tucker form gets, and when.
import { ComputationError, InputError } from '@rail/linalg';
import { asTucker, MODE_NAMES, MODES, scaleBlock } from '@rail/tensor/internal';
import { NonFiniteTermError, rounded } from '../errors.js';
import type { EquationSystem, Fields } from '../operator/equation-system.js';
import { termsOf } from '../operator/kronecker.js';
import { massSupply } from '../operator/mass-anchor.js';
import { normOf, total, type Term } from '../space/term.js';
import type { FieldContext } from '../stage/field-step.js';
import type { Advance } from '../time/advance.js';
import { dataClock, isSaveTime } from '../time/landing.js';
import { withWarnings, type Progress, type Warnings } from '../time/progress.js';
import type { Run } from '../time/run.js';
import { edgeWarning, resolutionWarning, roughness, roughnessLimit } from './grid-warnings.js';
import { reviewGrowth } from './growth.js';
import { dataWarnings, imbalanceWarnings, ofEachField, toleranceWarnings } from './messages.js';
import { extendedToWalls, isProjected, roughnessLasts } from './rough-moments.js';
import { idleWallWarnings, outflowWarnings, requireHeldInflows } from './wall-warnings.js';

export interface TuckerRun extends Run<Fields> {
  readonly system: EquationSystem;
  /** One for each field. */
  readonly contexts: readonly FieldContext[];
}

type TuckerProgress = Progress<Fields>;

/** A checked point of a run. */
export interface Checked {
  readonly progress: TuckerProgress;
  /** The fields with the values on their walls. */
  readonly wholes: Fields;
}

export const REVIEW_GRID_EVERY = 16;
const REVIEW_TRUNCATION_EVERY = 64;
/** Diffusion may soon smooth the initial state, so it may be rougher than a result. Beyond this its samples miss its mass. */
export const INITIAL_ROUGHNESS_LIMIT = 0.1;

/** The fields with their walls. At a switch, the walls have the values of the step that has just ended. */
export function withWalls({ system, settings }: TuckerRun, progress: TuckerProgress): Checked {
  const { solution, time, size } = progress;
  return { progress, wholes: system.wholes(solution, dataClock(settings, time - size, time)(time)) };
}

/** Terms that sum to one field's du/dt, to a few digits. */
function rateTerms(
  { system, settings, contexts }: TuckerRun,
  { progress, wholes }: Checked,
  row: number,
): Term[] {
  const { reducer, rankCap } = contexts[row];
  const u = progress.solution[row];
  const tolerance = reducer.toleranceFor(u, 0);
  const budget = (tolerance * normOf(u)) / (settings.duration || 1);
  const explicit = system.explicitRate(row, wholes, progress.time, { budget, tolerance, cap: rankCap });
  return [explicit, system.diffusiveRate(row, progress.time)].flatMap((rate) => termsOf(rate, u));
}

/** The norm of one field's explicit terms where that field is zero. */
function supplyAt({ system, contexts }: TuckerRun, fields: Fields, row: number, time: number): number {
  const { equation, rankCap } = contexts[row];
  if (!equation.problem.reaction && equation.faces.length === 0 && !equation.problem.terms) return 0;
  const zero = equation.zero();
  try {
    const wholes = system.wholes(fields.with(row, zero), time);
    const terms = termsOf(
      system.explicitRate(row, wholes, time, { budget: 0, tolerance: 1e-2, cap: rankCap }),
      zero,
    );
    return terms.length ? normOf(total(terms)) : 0;
  } catch (error) {
    // A term such as u·log(u) need not be defined at zero.
    if (error instanceof ComputationError) return 0;
    throw error;
  }
}

/** A field without a time derivative or a wall that holds it has a solution only if its sources add up to zero. */
function balanceWarnings(run: TuckerRun, checked: Checked, row: number): Warnings {
  const { equation, anchor } = run.contexts[row];
  if (!anchor || equation.evolves) return {};
  const withoutOwn = {
    progress: { ...checked.progress, solution: checked.progress.solution.with(row, equation.zero()) },
    wholes: checked.wholes.with(row, equation.zero()),
  };
  return imbalanceWarnings(massSupply(equation, rateTerms(run, withoutOwn, row)));
}

/** Evaluates every term once, so that bad input is reported as such before the first step. */
function startWarnings(run: TuckerRun, checked: Checked): Warnings {
  const { start, end } = run.settings;
  try {
    run.contexts.forEach((_, row) => rateTerms(run, checked, row));
  } catch (error) {
    throw error instanceof NonFiniteTermError ? new InputError(error.message) : error;
  }
  const warnings = ofEachField(run.system.equations, (row) => {
    const { equation } = run.contexts[row];
    return {
      ...dataWarnings(equation.problem.warnings),
      ...balanceWarnings(run, checked, row),
      ...idleWallWarnings({ equation, whole: checked.wholes[row], time: start }, [
        start,
        (start + end) / 2,
        end,
      ]),
    };
  });
  return { ...warnings, ...toleranceWarnings(run.settings) };
}

/** `isResult` is set where the user is given the solution. */
function gridWarnings(run: TuckerRun, { progress, wholes }: Checked, isResult: boolean): Warnings {
  const { settings } = run;
  const { time, steps, initial, size, solution, warnings: known } = progress;
  return ofEachField(run.system.equations, (row, topicOf) => {
    const { equation, reducer } = run.contexts[row];
    const noise = 10 * (settings.tolerance ?? reducer.toleranceFor(solution[row], size));
    const limit = roughnessLimit(settings.rtol, noise);
    const snapshot = { equation, whole: wholes[row], time: dataClock(settings, time - size, time)(time) };
    if (settings.duration > 0) requireHeldInflows(snapshot, normOf(initial[row]));
    const warnings = {
      ...idleWallWarnings(snapshot, [settings.start, (settings.start + settings.end) / 2, settings.end]),
      ...(isResult ? outflowWarnings(snapshot) : {}),
    };
    for (const mode of MODES) {
      const [resolution, edge] = [`resolution-${MODE_NAMES[mode]}`, `edge-${MODE_NAMES[mode]}`];
      const part = topicOf(resolution) in known ? 0 : roughness(equation, wholes[row], mode);
      const matters = (): boolean => {
        if (steps === 0) {
          // A wall's value that differs from the initial state is no fault of the samples.
          const sampled = (): number => roughness(equation, extendedToWalls(equation, initial[row]), mode);
          return (
            part > INITIAL_ROUGHNESS_LIMIT &&
            !isProjected(equation, mode) &&
            sampled() > INITIAL_ROUGHNESS_LIMIT
          );
        }
        const atStart = (): number => roughness(equation, equation.whole(initial[row], settings.start), mode);
        return roughnessLasts(equation, settings, mode, time) && part > 2 * atStart();
      };
      if (part > limit && (isResult || matters()))
        warnings[resolution] = resolutionWarning(snapshot, mode, part);
      const atEdge =
        topicOf(edge) in known ? undefined : edgeWarning(equation, wholes[row], mode, time, noise);
      if (atEdge) warnings[edge] = atEdge;
    }
    return warnings;
  });
}

/** What the truncation has to say, such as that the equation does not conserve what it enforces. */
function truncationWarnings(run: TuckerRun, checked: Checked): Warnings {
  return ofEachField(run.system.equations, (row) => {
    const { truncator } = run.contexts[row].reducer;
    if (!truncator?.review) return {};
    const rate = rateTerms(run, checked, row).map(({ core, factors, weight }) =>
      asTucker({ core: scaleBlock(core, weight), factors }),
    );
    return truncator.review(asTucker(checked.progress.solution[row]), rate, run.settings.duration);
  });
}

/** Notes the ranks, and stops the run if one has passed its cap. */
export function reviewRanks({ contexts }: TuckerRun, { progress, wholes }: Checked): Checked {
  wholes.forEach(({ core }, row) => contexts[row].rankCap.checkSolution(core.shape));
  const maxRank = progress.maxRank.map((before, mode) =>
    Math.max(before, ...wholes.map(({ core }) => core.shape[mode])),
  );
  return { progress: { ...progress, maxRank }, wholes };
}

/** The checks of a solution that the user is given as the result. */
export function reviewResult(run: TuckerRun, checked: Checked): Checked {
  return { ...checked, progress: withWarnings(checked.progress, gridWarnings(run, checked, true)) };
}

function reviewSolution(run: TuckerRun, given: Checked): Checked {
  const checked = reviewRanks(run, given);
  let { progress } = checked;
  const { steps, time } = progress;
  const isResult = time === run.settings.end || (steps > 0 && isSaveTime(run.settings, time));
  // Short runs are looked at more often: after 0, 1, 2, 4, … steps.
  const isDue = (every: number): boolean => (steps & (steps - 1)) === 0 || steps % every === 0;
  if (isResult || isDue(REVIEW_GRID_EVERY))
    progress = withWarnings(progress, gridWarnings(run, checked, isResult));
  if (isDue(REVIEW_TRUNCATION_EVERY)) progress = withWarnings(progress, truncationWarnings(run, checked));
  return { ...checked, progress };
}

/** The checks of the input. */
export function reviewInput(run: TuckerRun, first: TuckerProgress): Checked {
  const checked = withWalls(run, first);
  return { ...checked, progress: withWarnings(first, startWarnings(run, checked)) };
}

export function reviewStart(run: TuckerRun, first: TuckerProgress): Checked {
  return reviewSolution(run, reviewInput(run, first));
}

export function reviewStep(run: TuckerRun, before: TuckerProgress, step: Advance<Fields>): Checked {
  const progress = reviewGrowth(run, (row, time) => supplyAt(run, before.solution, row, time), before, step);
  if (!step.outcome.stalled) return reviewSolution(run, withWalls(run, progress));
  const stall = `At t = ${rounded(before.time)} the convection left the bases of the "paper" method, and part of it was lost. Where that goes on, the solution stalls. Compare with the "residual" method.`;
  return reviewSolution(run, withWalls(run, withWarnings(progress, { stall })));
}
