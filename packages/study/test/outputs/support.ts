import { integrate } from '@rail/integrator';
import { prepareRun, readProblemFile } from '@rail/model';
import { OutputTracker } from '../../src/outputs/tracker.js';

export const prepare = (problem, overrides?) =>
  prepareRun(readProblemFile(JSON.stringify(problem), { name: 'p.json' }), overrides);

/** A tracker that has seen the initial data of a problem, and nothing else. */
export function atStart(problem, outputs) {
  const { initial, ...others } = problem;
  const run = prepare({ equation: { initial }, time: { end: 1 }, ...others, outputs });
  const tracker = new OutputTracker(run);
  tracker.observe(integrate(run.problem, { ...run.options, tolerance: 1e-13 }).next().value);
  return tracker;
}

export const valueAtStart = (problem, formula) => atStart(problem, { value: formula }).values().value;

/** Runs to the end or to the stop, as the tracker asks of its caller. */
export function follow(run, { resume, onStep }: { resume?; onStep? } = {}) {
  const tracker = new OutputTracker(run, resume?.outputs);
  let [state, stop] = [resume?.run, undefined];
  for (let pass = 0; pass < 2; pass++) {
    const saveAt = stop === undefined ? run.options.saveAt : [stop];
    for (const step of integrate(run.problem, { ...run.options, saveAt, resume: state })) {
      const found = step.time === stop ? stop : tracker.observe(step);
      if (found === step.time) {
        tracker.finish(step);
        return { tracker, step, isStopped: true };
      }
      if (found !== undefined) {
        stop = found;
        break;
      }
      state = step.state;
      onStep?.(step, tracker);
      if (step.time === run.options.end) return { tracker, step, isStopped: false };
    }
  }
  throw new Error('The run did not land on its stop.');
}
