import { counted } from '@rail/study/internal';
import { Interruption, messageOf } from '../errors.js';
import { REPRODUCE_WORKER } from '../locations.js';
import { runOnPool } from '../pool.js';
import { withProgressBar } from '../terminal/progress-bar.js';
import { duration } from '../terminal/text.js';
import { costOf } from './plan.js';
import { nameOf, type Run } from './run.js';
import type { Task, Trace } from './trace.js';
import type { Traces } from './verdict.js';

/** What came of the runs. */
export interface Results {
  readonly traces: Traces;
  /** Why a run has no trace, where its process failed. */
  readonly crashes: ReadonlyMap<Run, string>;
  readonly isInterrupted: boolean;
}

/** Makes the runs on a pool, with a line for each as it ends. An interruption keeps those that have ended. */
export async function execute(tasks: readonly Task[], jobs: number, signal: AbortSignal): Promise<Results> {
  const traces = new Map<Run, Trace>();
  const crashes = new Map<Run, string>();
  const fractions = new Map<Task, number>();
  const total = tasks.reduce((sum, task) => sum + costOf(task), 0);
  const count = (): string => `${traces.size + crashes.size}/${tasks.length}`;

  function keep(run: Run, outcome: PromiseSettledResult<Trace>): string {
    if (outcome.status === 'rejected') {
      crashes.set(run, messageOf(outcome.reason));
      return `failed. ${crashes.get(run)}`;
    }
    const { breakdown, seconds, warnings } = outcome.value;
    traces.set(run, outcome.value);
    if (breakdown) return `broke down${run.mayBreakDown ? '; see its verdict' : `. ${breakdown}`}`;
    return `done in ${duration(seconds)}${warnings.length ? `, with ${counted(warnings.length, 'warning')}` : ''}`;
  }

  try {
    await withProgressBar((bar) => {
      const onProgress = (task: Task, fraction: number): void => {
        fractions.set(task, fraction);
        const done = [...fractions].reduce((sum, [each, part]) => sum + part * costOf(each), 0);
        bar.update(Math.min(1, done / total), () => `${count()} runs`);
      };
      return runOnPool<Task, Trace>(REPRODUCE_WORKER, tasks, {
        jobs,
        signal,
        onProgress,
        onSettled(task, outcome) {
          const news = keep(task.run, outcome);
          bar.tell(`[${count()}] ${nameOf(task.run)}: ${news}`);
          onProgress(task, 1);
        },
      });
    });
  } catch (error) {
    if (!(error instanceof Interruption)) throw error;
    return { traces, crashes, isInterrupted: true };
  }
  return { traces, crashes, isInterrupted: false };
}

/** The runs that gave no answer. */
export function failedRuns({ traces, crashes }: Results): Run[] {
  const broken = [...traces].filter(([run, { breakdown }]) => breakdown && !run.mayBreakDown);
  return [...crashes.keys(), ...broken.map(([run]) => run)];
}
