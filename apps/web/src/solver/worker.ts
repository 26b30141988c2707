// Holds one run, and computes only when asked. Pausing is not asking, and stopping is ending the worker.
import type { ErrorNorms } from '@rail/integrator';
import { prepareRun } from '@rail/model';
import type { Profile } from '@rail/study';
import { expose, transfer } from 'comlink';
import { attempt, type Fault, type Outcome } from '../fault.js';
import { buffersOfGrid, buffersOfSolution } from '../packed.js';
import type { Attachments, ProblemText } from '../problems/source.js';
import { readProblem } from './read-problem.js';
import { Reporter, type Progress, type Started, type Verdict } from './reporter.js';

let reporter: Reporter;

function transferred(outcome: Outcome<Started>): Outcome<Started> {
  if (outcome.fault) return outcome;
  const { grids, progress } = outcome.value;
  return transfer(outcome, [
    ...grids.flatMap(buffersOfGrid),
    ...progress.solutions.flatMap(buffersOfSolution),
  ]);
}

const solver = {
  /** The first fault of a problem file, found without running it. */
  check(problem: ProblemText, attachments: Attachments): Fault | undefined {
    return attempt(() => prepareRun(readProblem(problem, attachments).model)).fault;
  },

  start(problem: ProblemText, attachments: Attachments): Outcome<Started> {
    return transferred(attempt(() => (reporter = new Reporter(problem, attachments)).start()));
  },

  /** The new start of a run that has gone back to it. */
  startAgain(): Outcome<Started> {
    return transferred(attempt(() => reporter.start()));
  },

  review(): Outcome<Verdict | undefined> {
    return attempt(() => reporter.review());
  },

  advance(isSingle: boolean): Progress {
    const progress = reporter.advance(isSingle);
    return transfer(progress, progress.solutions.flatMap(buffersOfSolution));
  },

  profiles(): Outcome<Profile[]> {
    return attempt(() => reporter.profiles());
  },

  error(): Outcome<ErrorNorms> {
    return attempt(() => reporter.error());
  },
};

export type Solver = typeof solver;

expose(solver);
