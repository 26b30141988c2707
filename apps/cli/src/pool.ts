import { fileURLToPath } from 'node:url';
import workerpool from 'workerpool';
import { Failure, Interruption } from './errors.js';
import { tuneEngine } from './tune-engine.js';

/** How {@link runOnPool} works. */
export interface PoolOptions<Task, Result> {
  /** The most tasks that run at once. */
  readonly jobs: number;
  /** Ends the workers, and makes the pool throw the signal's reason. */
  readonly signal: AbortSignal;
  /** A task has got this far, from 0 to 1. */
  onProgress?(task: Task, fraction: number): void;
  /** A task has ended. An error keeps its `kind` and message. */
  onSettled(task: Task, outcome: PromiseSettledResult<Result>): void;
}

/** What a worker does with a task. It must let the event loop turn now and then, so that it can be stopped. */
export type TaskHandler<Task, Result> = (
  task: Task,
  context: { signal: AbortSignal; onProgress(fraction: number): void },
) => Promise<Result>;

const METHOD = 'task';
/** The time that a worker gets to end tidily. */
const GRACE_MS = 10_000;
const PROGRESS_EVERY_MS = 100;

function crashOrError(error: unknown): unknown {
  if (!(error instanceof workerpool.TerminateError)) return error;
  const cause = /signalCode: `(SIG\w+)`/.exec(error.message)?.[1];
  return new Failure(
    `Its process ${cause ? `was ended by ${cause}` : 'crashed'}. If the memory ran out, lower --jobs or n.`,
  );
}

/**
 * Gives each task to a worker whose entry file calls {@link serveTasks}. Workers are processes, so that one
 * that crashes or runs out of memory fails its own task only. Tasks and results must be cloneable.
 */
export async function runOnPool<Task, Result>(
  entry: URL,
  tasks: readonly Task[],
  { jobs, signal, onProgress, onSettled }: PoolOptions<Task, Result>,
): Promise<void> {
  const pool = workerpool.pool(fileURLToPath(entry), {
    workerType: 'process',
    maxWorkers: jobs,
    forkOpts: { serialization: 'advanced' },
    workerTerminateTimeout: GRACE_MS,
  });
  let ending: Promise<unknown> | undefined;
  const end = (): void => void (ending ??= Promise.allSettled([pool.terminate(true)]));
  const waiting = tasks.values();
  const lane = async (): Promise<void> => {
    for (const task of waiting) {
      if (ending) return;
      const [outcome] = await Promise.allSettled([
        pool.exec(METHOD, [task], { on: (fraction: number) => onProgress?.(task, fraction) }),
      ]);
      if (ending) return;
      onSettled(
        task,
        outcome.status === 'fulfilled' ? outcome : { ...outcome, reason: crashOrError(outcome.reason) },
      );
    }
  };
  signal.throwIfAborted();
  signal.addEventListener('abort', end);
  try {
    await Promise.all(Array.from({ length: Math.min(jobs, tasks.length) }, lane));
  } finally {
    signal.removeEventListener('abort', end);
    end();
    await ending;
  }
  signal.throwIfAborted();
}

/** The body of a worker's entry file. */
export function serveTasks<Task, Result>(handler: TaskHandler<Task, Result>): void {
  tuneEngine();
  const controller = new AbortController();
  let running: Promise<unknown> = Promise.resolve();
  let reported = -Infinity;
  const onProgress = (fraction: number): void => {
    if (performance.now() - reported < PROGRESS_EVERY_MS || !process.connected) return;
    reported = performance.now();
    workerpool.workerEmit(fraction);
  };
  const stop = async (): Promise<void> => {
    controller.abort(new Interruption('Interrupted.'));
    await Promise.allSettled([running]);
  };
  // Ctrl-C reaches the whole process group. The parent then stops its workers, and knows that they did not crash.
  process.on('SIGINT', () => {});
  process.once('SIGTERM', () => stop().then(() => process.kill(process.pid, 'SIGTERM')));
  // A message to a parent that was killed has nowhere to go.
  process.on('error', () => process.exit(1));
  const serve = (task: Task): Promise<Result> => {
    const result = (running = handler(task, { signal: controller.signal, onProgress }));
    // A worker that is ending gives no answer, or the pool would hand it the next task.
    return result.finally(() => (controller.signal.aborted ? new Promise(() => {}) : undefined));
  };
  workerpool.worker({ [METHOD]: serve }, { onTerminate: stop });
}
