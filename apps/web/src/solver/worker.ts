// Holds one run, and computes only when asked. Pausing is not asking, and stopping is ending the worker.
import type { ErrorNorms } from '@rail/integrator';
import { prepareRun } from '@rail/model';
import type { Triple } from '@rail/tensor';
import { expose, transfer } from 'comlink';
import { attempt, type Fault, type Outcome } from '../fault.js';
import { buffersOfAxes, buffersOfTucker, type PackedAxis } from '../packed.js';
import type { Attachments, ProblemText } from '../problems/source.js';
import { readProblem, Reporter, type Progress, type Setup } from './reporter.js';

interface Started {
  readonly setup: Setup;
  readonly axes: Triple<PackedAxis>;
  readonly progress: Progress;
}

let reporter: Reporter;

const solver = {
  /** The first fault of a problem file, found without running it. */
  check(problem: ProblemText, attachments: Attachments): Fault | undefined {
    return attempt(() => prepareRun(readProblem(problem, attachments).model)).fault;
  },

  start(problem: ProblemText, attachments: Attachments): Outcome<Started> {
    const outcome = attempt(() => {
      reporter = new Reporter(problem, attachments);
      return { setup: reporter.setup, axes: reporter.axes(), progress: reporter.start() };
    });
    if (outcome.fault) return outcome;
    const { axes, progress } = outcome.value;
    return transfer(outcome, [...buffersOfAxes(axes), ...buffersOfTucker(progress.solution)]);
  },

  advance(isSingle: boolean): Progress {
    const progress = reporter.advance(isSingle);
    return transfer(progress, buffersOfTucker(progress.solution));
  },

  error(): Outcome<ErrorNorms> {
    return attempt(() => reporter.error());
  },
};

export type Solver = typeof solver;

expose(solver);
