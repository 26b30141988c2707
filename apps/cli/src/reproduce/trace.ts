import { errorNorms, integrate, type Solution, type Step } from '@rail/integrator';
import { sliceSnapshot, type SnapshotSlice } from '@rail/io';
import { maxwellian, moments, relativeEntropy, type Moments } from '@rail/lomac';
import { builtInModel, prepareRun } from '@rail/model';
import { abortCheck } from '@rail/study/internal';
import type { Triple, Tucker } from '@rail/tensor';
import { kindOf, messageOf } from '../errors.js';
import type { TaskHandler } from '../pool.js';
import type { Run } from './run.js';

/** A run, and the time at which to stop it. */
export interface Task {
  readonly run: Run;
  readonly stop: number;
}

/** The solution at the start or after a step. */
export interface Sample extends Moments {
  readonly time: number;
  readonly rank: Triple<number>;
}

/** How far the solution is from the corrected Maxwellian. */
export interface Distance {
  readonly time: number;
  readonly l1: number;
  readonly entropy: number;
}

/** What was measured of a run. */
export interface Trace {
  readonly run: Run;
  readonly history: readonly Sample[];
  readonly relaxation: readonly Distance[];
  readonly slice?: SnapshotSlice;
  /** The time that it reached. */
  readonly time: number;
  /** The L¹ distance from the exact solution at that time. */
  readonly error: number;
  readonly seconds: number;
  readonly warnings: readonly string[];
  /** Why the solver stopped early. */
  readonly breakdown?: string;
}

function distanceOf(solution: Solution, equilibrium: Tucker, time: number): Distance {
  return {
    time,
    l1: errorNorms(solution, equilibrium, time, { everyPoint: true }).l1 as number,
    entropy: relativeEntropy(solution, equilibrium, solution.axes),
  };
}

/** Makes a run. If the solver gives up, the steps before that are kept. */
export const traceRun: TaskHandler<Task, Trace> = async ({ run, stop }, { signal, onProgress }) => {
  const since = performance.now();
  const { n, end, scheme, dt, tolerance, method, conserve, weight, d, sliceAt, relaxationEvery } = run;
  const settings = { n, end, scheme, dt, tolerance, method, conserve, weight, parameters: { d } };
  const { problem, options } = prepareRun(builtInModel(run.problem), settings);
  const steps: Iterator<Step> = integrate(problem, {
    ...options,
    saveAt: sliceAt === undefined ? [] : [sliceAt],
  });
  const throwIfAborted = abortCheck(signal);
  const history: Sample[] = [];
  const relaxation: Distance[] = [];
  let step: Step = steps.next().value;
  let equilibrium: Tucker | undefined;
  let slice: SnapshotSlice | undefined;
  let breakdown: string | undefined;
  for (;;) {
    const { time, rank, solution } = step;
    history.push({ time, rank, ...moments(solution, problem.axes) });
    if (relaxationEvery && (time >= relaxation.length * relaxationEvery || time >= stop)) {
      equilibrium ??= maxwellian(moments(solution, problem.axes), problem.axes);
      relaxation.push(distanceOf(solution, equilibrium, time));
    }
    // The paper's plane 75 of 150 counts from one.
    if (step.isSaveTime)
      slice = sliceSnapshot({ solution, grid: problem.axes, time }, { axis: 'z', index: (n - 1) >> 1 });
    if (time >= stop) break;
    onProgress(time / stop);
    await throwIfAborted();
    try {
      step = steps.next().value;
    } catch (error) {
      if (kindOf(error) !== 'computation') throw error;
      breakdown = messageOf(error);
      break;
    }
  }
  const { solution, time, warnings } = step;
  const error = errorNorms(solution, problem.exact ?? NaN, time, { everyPoint: true }).l1 as number;
  const seconds = (performance.now() - since) / 1000;
  return { run, history, relaxation, slice, time, error, seconds, warnings, breakdown };
};
