import { InputError, readSnapshot } from '@rail/io';
import { moments } from '@rail/lomac';
import type { Triple } from '@rail/tensor';
import { perMode, type Box } from '../space.js';
import type { Store } from './store.js';

export interface NamedBytes {
  readonly name: string;
  readonly bytes: Uint8Array;
}

export interface Opened {
  readonly box: Box;
  /** Numbered as the files were. */
  readonly frames: readonly { time: number; rank: Triple<number>; mass: number }[];
}

/** Puts saved snapshots of one grid into the store, as run 0. */
export function openSnapshots(store: Store, files: readonly NamedBytes[]): Opened {
  const snapshots = files.map(({ name, bytes }) => readSnapshot(bytes, name));
  const { grid } = snapshots[0];
  const stray = snapshots.findIndex((other) =>
    grid.some(({ points }, mode) => {
      const others = other.grid[mode].points;
      return others.length !== points.length || others.some((point, i) => point !== points[i]);
    }),
  );
  if (stray >= 0)
    throw new InputError(
      `${files[stray].name} is on another grid than ${files[0].name}; open them one at a time.`,
    );
  // A file does not say whether an axis is periodic, so nothing is drawn beyond its points.
  const box = store.addRun(
    0,
    perMode((mode) => {
      const { points } = grid[mode];
      return { ...grid[mode], kind: 'local', range: [points[0], points[points.length - 1]] };
    }),
  );
  const frames = snapshots.map(({ time, solution, grid }, frame) => {
    const { rank, core, factors } = solution;
    store.keep([0, frame], { rank, core: core.data, factors: perMode((mode) => factors[mode].data) });
    return { time, rank, mass: moments(solution, grid).mass };
  });
  return { box, frames };
}
