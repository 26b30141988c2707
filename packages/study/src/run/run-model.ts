import type { Model, Overrides } from '@rail/model';
import type { Profile } from '../outputs/tracker.js';
import { Simulation } from '../simulation/simulation.js';
import type { AnySolution } from '../solution/any-solution.js';
import type { Summary } from '../simulation/summary.js';
import { diagnosticsColumns, diagnosticsRow } from './diagnostics.js';
import { firstErrorClock, sampleError } from './error-samples.js';
import { HistoryRecorder, type Histories } from './histories.js';
import { runToEnd, type Watch } from './watch.js';

export interface RunOptions extends Watch {
  /** Whether to compare with the problem's exact solution, if it has one. Default: true. */
  readonly exact?: boolean;
  /** Whether to estimate the whole error. Default: true under rtol and for a steady state, and else false. */
  readonly check?: boolean;
  /** Whether to keep the histories, for which every output is evaluated at every step. Default: false. */
  readonly histories?: boolean;
}

/** A run that has ended. */
export interface RunResult {
  /** Its figures, with the outputs that are numbers. Read its `warnings`. */
  readonly summary: Summary;
  /** At the time at which it ended. */
  readonly solution: AnySolution;
  /** Every field by its name. The first is `solution`. */
  readonly fields: Readonly<Record<string, AnySolution>>;
  /** The outputs that depend on one or two axes. */
  readonly profiles: readonly Profile[];
  /** Present if the options ask for them. */
  readonly histories?: Histories;
}

/** Runs a model to its end. Rejects with an InputError on bad input, and with a ComputationError if the run fails. */
export async function runModel(
  model: Model,
  overrides: Overrides = {},
  { exact, histories, onStep, onRestart, ...watch }: RunOptions = {},
): Promise<RunResult> {
  const simulation = new Simulation(model, overrides, { exact });
  const newRecorder = (): HistoryRecorder | undefined =>
    histories ? new HistoryRecorder(diagnosticsColumns(simulation)) : undefined;
  let recorder = newRecorder();
  let errorClock = firstErrorClock(simulation);
  await runToEnd(simulation, {
    ...watch,
    onRestart() {
      recorder = newRecorder();
      errorClock = firstErrorClock(simulation);
      onRestart?.(simulation);
    },
    onStep() {
      if (recorder) {
        const { error, clock } = sampleError(simulation, errorClock);
        errorClock = clock;
        recorder.add(diagnosticsRow(simulation, error));
      }
      onStep?.(simulation);
    },
  });
  return {
    summary: simulation.summary(),
    solution: simulation.step.solution,
    fields: simulation.step.fields,
    profiles: simulation.profiles(),
    ...(recorder && { histories: recorder.histories() }),
  };
}
