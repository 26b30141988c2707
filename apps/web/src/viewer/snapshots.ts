import { axisNamesOf, InputError, isTrainSnapshot, readSnapshotFields, type AnySnapshot } from '@rail/io';
import { viewOfSnapshot } from '@rail/study';
import { domainOf, type PackedGrid, type PackedSolution } from '../packed.js';
import { perMode, type Domain } from '../space.js';
import type { Store } from './store.js';

export interface NamedBytes {
  readonly name: string;
  readonly bytes: Uint8Array;
}

export interface Opened {
  readonly domains: readonly Domain[];
  /** Numbered as the files were. */
  readonly frames: readonly { time: number; fields: { rank: readonly number[]; mass: number }[] }[];
}

function gridOf(snapshot: AnySnapshot): PackedGrid {
  const { field = 'u', grid } = snapshot;
  const { axisNames, order } = isTrainSnapshot(snapshot)
    ? snapshot
    : { axisNames: axisNamesOf(snapshot), order: undefined };
  return {
    field,
    axisNames,
    order,
    // A file does not say whether an axis is periodic, so nothing is drawn beyond its points.
    axes: grid.map((axis) => ({
      ...axis,
      kind: 'local',
      range: [axis.points[0], axis.points[axis.points.length - 1]],
    })),
  };
}

function packedOf(snapshot: AnySnapshot): PackedSolution {
  if (isTrainSnapshot(snapshot)) return { cores: snapshot.cores };
  const { rank, core, factors } = snapshot.solution;
  return { rank, core: core.data, factors: perMode((mode) => factors[mode].data) };
}

const rankOf = (snapshot: AnySnapshot): readonly number[] =>
  isTrainSnapshot(snapshot) ? snapshot.cores.slice(1).map(({ left }) => left) : snapshot.solution.rank;

const namesText = (grids: readonly PackedGrid[]): string => grids.map(({ field }) => field).join(', ');

const pointsText = (grids: readonly PackedGrid[]): string =>
  grids
    .map(({ axisNames, order, axes }) => [axisNames, order, ...axes.map(({ points }) => points)].join(';'))
    .join('|');

/** Puts saved snapshots of one grid into the store, as run 0. */
export function openSnapshots(store: Store, files: readonly NamedBytes[]): Opened {
  const snapshots = files.map(({ name, bytes }) => readSnapshotFields(bytes, name));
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
    store.keep([0, frame], fields.map(packedOf));
    return {
      time: fields[0].time,
      fields: fields.map((field) => ({
        rank: rankOf(field),
        mass: viewOfSnapshot(field, []).solution.get(0, 0, 0),
      })),
    };
  });
  return { domains: grids.map(domainOf), frames };
}
