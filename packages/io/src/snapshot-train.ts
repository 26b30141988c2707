// Tensor trains in format version 2 of a snapshot. Each core is an array of left × size × right, under its axis's name.
import { FlatMatrix, multiply } from '@rail/linalg';
import { namedKeys, readAxis } from './axis-entries.js';
import { floatsNpy, scalarNpy, textsNpy } from './npy-write.js';
import type { Npz, NpzEntry } from './npz.js';
import { fieldNameOf, isOwnAxis } from './snapshot.js';
import type { SnapshotCore, TrainSnapshot } from './train-snapshot.js';

export const TRAIN = 'train';

function joined(first: SnapshotCore, second: SnapshotCore): SnapshotCore {
  const { data } = multiply(
    new FlatMatrix(first.left * first.size, first.right, first.data),
    new FlatMatrix(second.left, second.size * second.right, second.data),
  );
  return { left: first.left, size: first.size * second.size, right: second.right, data };
}

/** The core of an axis that the field lacks is a matrix, which goes into its neighbour. */
function ownCores({ cores, grid, order }: TrainSnapshot): SnapshotCore[] {
  const first = order.findIndex((axis) => isOwnAxis(grid[axis]));
  const own = [cores[0]];
  for (let mode = 1; mode < cores.length; mode++) {
    if (mode > first && isOwnAxis(grid[order[mode]])) own.push(cores[mode]);
    else own[own.length - 1] = joined(own[own.length - 1], cores[mode]);
  }
  return own;
}

export function trainEntries(snapshot: TrainSnapshot): NpzEntry[] {
  const { grid, axisNames, order } = snapshot;
  const prefix = `field.${fieldNameOf(snapshot)}`;
  const ordered = order.filter((axis) => isOwnAxis(grid[axis])).map((axis) => axisNames[axis]);
  const cores = ownCores(snapshot);
  const axes: NpzEntry = [`${prefix}.axes`, textsNpy(axisNames.filter((name) => ordered.includes(name)))];
  // A field on no axis is one number, which is stored alike in every run.
  if (ordered.length === 0)
    return [
      axes,
      [`${prefix}.format`, textsNpy(['tucker'], [])],
      [`${prefix}.core`, scalarNpy(cores[0].data[0])],
    ];
  return [
    axes,
    [`${prefix}.format`, textsNpy([TRAIN], [])],
    [`${prefix}.order`, textsNpy(ordered)],
    ...cores.map(({ left, size, right, data }, mode): NpzEntry => [
      `${prefix}.core.${ordered[mode]}`,
      floatsNpy(data, [left, size, right]),
    ]),
  ];
}

export function readTrain(npz: Npz, field: string, axisNames: readonly string[]): TrainSnapshot {
  const prefix = `field.${field}`;
  const ordered = npz.texts(`${prefix}.order`);
  if (String(ordered.toSorted()) !== String(axisNames.toSorted()))
    throw npz.invalid(`"${prefix}.order" does not have the names of "${prefix}.axes"`);
  const cores = ordered.map((axis) => {
    const { shape, data } = npz.finite(`${prefix}.core.${axis}`, 3);
    return { left: shape[0], size: shape[1], right: shape[2], data };
  });
  return {
    time: npz.scalar('t'),
    cores,
    grid: axisNames.map((axis) => readAxis(npz, namedKeys(axis))),
    axisNames,
    order: ordered.map((axis) => axisNames.indexOf(axis)),
    field,
  };
}
