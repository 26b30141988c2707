import { axisNamesOf, InputError, isTrainSnapshot, readSnapshotFields, type Snapshot } from '@rail/io';
import { moments } from '@rail/lomac';
import type { Triple } from '@rail/tensor';
import { boxOf, type PackedGrid } from '../packed.js';
import { perMode, type FieldBox } from '../space.js';
import type { Store } from './store.js';

export interface NamedBytes {
  readonly name: string;
  readonly bytes: Uint8Array;
}

export interface Opened {
  readonly boxes: readonly FieldBox[];
  /** Numbered as the files were. */
  readonly frames: readonly { time: number; fields: { rank: Triple<number>; mass: number }[] }[];
}

function gridOf(snapshot: Snapshot): PackedGrid {
  const { field = 'u', grid } = snapshot;
  return {
    field,
    axisNames: axisNamesOf(snapshot),
    // A file does not say whether an axis is periodic, so nothing is drawn beyond its points.
    axes: perMode((mode) => {
      const { points } = grid[mode];
      return { ...grid[mode], kind: 'local', range: [points[0], points[points.length - 1]] };
    }),
  };
}

const namesText = (grids: readonly PackedGrid[]): string => grids.map(({ field }) => field).join(', ');

const pointsText = (grids: readonly PackedGrid[]): string =>
  grids.map(({ axisNames, axes }) => [axisNames, ...axes.map(({ points }) => points)].join(';')).join('|');

/** Puts saved snapshots of one grid into the store, as run 0. */
export function openSnapshots(store: Store, files: readonly NamedBytes[]): Opened {
  const snapshots = files.map(({ name, bytes }) =>
    readSnapshotFields(bytes, name).map((field) => {
      if (isTrainSnapshot(field))
        throw new InputError(`${name} holds a tensor train; use rail export --keep.`);
      return field;
    }),
  );
  const grids = snapshots[0].map(gridOf);
  const [names, points] = [namesText(grids), pointsText(grids)];
  snapshots.forEach((fields, i) => {
    const own = fields.map(gridOf);
    const fault =
      namesText(own) !== names ? 'holds other fields' : pointsText(own) !== points && 'is on another grid';
    if (fault)
      throw new InputError(`${files[i].name} ${fault} than ${files[0].name}; open them one at a time.`);
  });
  store.addRun(0, grids);
  const frames = snapshots.map((fields, frame) => {
    store.keep(
      [0, frame],
      fields.map(({ solution: { rank, core, factors } }) => ({
        rank,
        core: core.data,
        factors: perMode((mode) => factors[mode].data),
      })),
    );
    return {
      time: fields[0].time,
      fields: fields.map(({ solution, grid }) => ({
        rank: solution.rank,
        mass: moments(solution, grid).mass,
      })),
    };
  });
  return { boxes: grids.map(boxOf), frames };
}
