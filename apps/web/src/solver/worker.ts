// Holds one run, and computes only when asked. Pausing is not asking, and stopping is ending the worker.
import type { ErrorNorms } from '@rail/integrator';
import type { Triple } from '@rail/tensor';
import { expose, transfer } from 'comlink';
import { attempt, type Fault, type Outcome } from '../fault.js';
import { buffersOfAxes, buffersOfTucker, type PackedAxis } from '../packed.js';
import type { Attachments, ProblemText } from '../problems/source.js';
import { prepare, Simulation, type Progress, type Setup } from './simulation.js';

interface Started {
  readonly setup: Setup;
  readonly axes: Triple<PackedAxis>;
  readonly progress: Progress;
}

let simulation: Simulation;

const solver = {
  /** The first fault of a problem file, found without running it. */
  check(problem: ProblemText, attachments: Attachments): Fault | undefined {
    return attempt(() => prepare(problem, attachments)).fault;
  },

  start(problem: ProblemText, attachments: Attachments): Outcome<Started> {
    const outcome = attempt(() => {
      simulation = new Simulation(problem, attachments);
      return { setup: simulation.setup, axes: simulation.axes(), progress: simulation.start() };
    });
    if (outcome.fault) return outcome;
    const { axes, progress } = outcome.value;
    return transfer(outcome, [...buffersOfAxes(axes), ...buffersOfTucker(progress.solution)]);
  },

  advance(isSingle: boolean): Progress {
    const progress = simulation.advance(isSingle);
    return transfer(progress, buffersOfTucker(progress.solution));
  },

  error(): Outcome<ErrorNorms> {
    return attempt(() => simulation.error());
  },
};

export type Solver = typeof solver;

expose(solver);
