import { InputError } from '@rail/linalg';
import { describe } from '@rail/linalg/internal';
import { perMode, type TuckerParts } from '@rail/tensor/internal';
import { reviewStart, reviewStep, type Checked, type TuckerRun } from './checks/review.js';
import type { SolveOptions } from './problem/options.js';
import type { Problem } from './problem/problem.js';
import type { Step } from './results.js';
import { toState } from './run-state.js';
import { setUp } from './set-up.js';
import { detachedSolution, type Solution } from './space/solution.js';
import { normOf } from './space/term.js';
import { isSaveTime } from './time/landing.js';
import type { Outcome } from './time/outcome.js';
import { timeLoop, type Reviewed } from './time/time-loop.js';

/** A time this far outside a step, relative to the time or the step, differs from its end by rounding alone. */
const TIME_ROUNDING = 2e-9;

/** A checked point of the run, with the step that the caller sees of it. `outcome` is missing at the start. */
function show(
  { equation, settings }: TuckerRun,
  { progress, whole }: Checked,
  outcome?: Outcome<TuckerParts>,
): Reviewed<TuckerParts, Step> {
  const { time, steps, rejectedSteps, size, maxRank, warnings } = progress;
  const { grid } = equation;
  let solution: Solution | undefined;
  const atEnd = (): Solution => (solution ??= detachedSolution(grid.pointValues(whole), grid.axes));
  const shown: Step = {
    time,
    steps,
    rejectedSteps,
    stepSize: size,
    rank: whole.core.shape,
    maxRank: perMode((mode) => maxRank[mode]),
    norm: normOf(whole),
    isSaveTime: isSaveTime(settings, time),
    warnings: Object.values(warnings),
    get solution() {
      return atEnd();
    },
    get state() {
      return toState(progress);
    },
    solutionAt(at) {
      if (at === time) return atEnd();
      const slack = TIME_ROUNDING * size + 4 * Number.EPSILON * Math.abs(time);
      const from = outcome ? time - size : time;
      if (!outcome || !(at >= from - slack && at <= time + slack))
        throw new InputError(
          `The time ${describe(at)} is outside this step; give one from ${from} to ${time}.`,
        );
      const inside = outcome.interpolate((at - from) / size);
      return detachedSolution(grid.pointValues(equation.whole(inside, at)), grid.axes);
    },
  };
  return { progress, shown };
}

/**
 * The run, step by step. It yields the start first, and computes a step only when asked for it, so leaving
 * the loop cancels it. Throws an InputError on bad input, and a ComputationError if the run fails.
 */
export function integrate(problem: Problem, options: SolveOptions): Generator<Step, void> {
  const { run, first } = setUp(problem, options);
  // The step that a run resumes from has been reviewed already.
  const checkStart = (): Checked =>
    options.resume
      ? { progress: first, whole: run.equation.whole(first.solution, first.time) }
      : reviewStart(run, first);
  return timeLoop<TuckerParts, Step>(
    run,
    {
      start: () => show(run, checkStart()),
      step: (before, step) => show(run, reviewStep(run, before, step), step.outcome),
    },
    options.signal,
  );
}
