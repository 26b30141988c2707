// Keeps the history and samples it, so that the page's own thread never touches a tensor.
import { expose, transfer } from 'comlink';
import { attempt, type Outcome } from '../fault.js';
import type { PackedGrid, PackedSolution } from '../packed.js';
import { openSnapshots, type NamedBytes, type Opened } from './snapshots.js';
import { Store, type Address, type Reply, type Request } from './store.js';

const store = new Store();

const viewer = {
  addRun: (run: number, grids: readonly PackedGrid[]): void => store.addRun(run, grids),

  keep: (address: Address, solutions: readonly PackedSolution[], dropped: number[]): void =>
    store.keep(address, solutions, dropped),

  open: (files: readonly NamedBytes[]): Outcome<Opened> => attempt(() => openSnapshots(store, files)),

  snapshot: (address: Address, time: number): Outcome<Blob> =>
    attempt(() => new Blob([store.snapshot(address, time)])),

  draw(request: Request): Outcome<Reply> {
    const outcome = attempt(() => store.draw(request));
    if (outcome.fault) return outcome;
    const cuts = outcome.value.pictures.flatMap((picture) => picture.cuts);
    const arrays = cuts.flatMap(({ values, pixels }) => (pixels ? [values, pixels.data] : [values]));
    return transfer(
      outcome,
      arrays.map((array) => array.buffer as ArrayBuffer),
    );
  },
};

export type Viewer = typeof viewer;

expose(viewer);
