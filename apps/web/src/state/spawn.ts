import { wrap, type Remote } from 'comlink';
import type { Fault } from '../fault.js';
import type { SceneWorker } from '../scene/worker.js';
import type { Solver } from '../solver/worker.js';
import type { Viewer } from '../viewer/worker.js';

/** A worker's functions. After `end`, calls that were under way never settle. */
export interface Thread<T> {
  readonly call: Remote<T>;
  end(): void;
}

type OnCrash = (fault: Fault) => void;

function threadOf<T>(worker: Worker, onCrash: OnCrash): Thread<T> {
  worker.onerror = ({ message }) =>
    onCrash({
      message: `A part of the page did not load or has crashed; reload it. ${message ?? ''}`.trim(),
    });
  return { call: wrap<T>(worker), end: () => worker.terminate() };
}

// Vite finds the workers by this literal form.
export const spawnSolver = (onCrash: OnCrash): Thread<Solver> =>
  threadOf(
    new Worker(new URL('../solver/worker.ts', import.meta.url), { type: 'module', name: 'solver' }),
    onCrash,
  );

export const spawnViewer = (onCrash: OnCrash): Thread<Viewer> =>
  threadOf(
    new Worker(new URL('../viewer/worker.ts', import.meta.url), { type: 'module', name: 'viewer' }),
    onCrash,
  );

export const spawnScene = (onCrash: OnCrash): Thread<SceneWorker> =>
  threadOf(
    new Worker(new URL('../scene/worker.ts', import.meta.url), { type: 'module', name: 'scene' }),
    onCrash,
  );
