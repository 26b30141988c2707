import { InputError } from '@rail/linalg';
import { firstNonFinite, requireFinite } from '@rail/linalg/internal';
import { axisFault, isName, USUAL_FIELD, type Snapshot, type SnapshotAxis } from './snapshot.js';

/** An array of left × size × right numbers, as in `@rail/train`. Entry (a, i, b) is at a + left·(i + size·b). */
export interface SnapshotCore {
  readonly left: number;
  readonly size: number;
  readonly right: number;
  readonly data: Float64Array;
}

/** One field at one time, as a tensor train. */
export interface TrainSnapshot {
  readonly time: number;
  /** Plain point values. `new Train(cores)` of `@rail/train` takes them. */
  readonly cores: readonly SnapshotCore[];
  /** One for each of `axisNames`. An axis that the field lacks has one point, with the weight 1, and is not stored. */
  readonly grid: readonly SnapshotAxis[];
  /** In the user's order. */
  readonly axisNames: readonly string[];
  /** For each core, the index of its axis in `axisNames`. */
  readonly order: readonly number[];
  /** The name of the values. Default: "u". */
  readonly field?: string;
}

/** A field in either format. */
export type AnySnapshot = Snapshot | TrainSnapshot;

/** Whether a field is stored as a tensor train. */
export const isTrainSnapshot = (snapshot: AnySnapshot): snapshot is TrainSnapshot =>
  (snapshot as Partial<TrainSnapshot> | undefined)?.cores !== undefined;

function coreFault({ cores, axisNames, order }: TrainSnapshot, mode: number): string | undefined {
  const { left, size, right, data } = cores[mode] ?? {};
  const name = `the core of ${axisNames[order[mode]]}`;
  if (!(data instanceof Float64Array) || data.length === 0 || data.length !== left * size * right)
    return `${name} does not hold left × size × right numbers`;
  if (left !== (cores[mode - 1]?.right ?? 1) || (mode === cores.length - 1 && right !== 1))
    return `the ranks of ${name} do not fit its neighbours`;
  return firstNonFinite(data) < 0 ? undefined : `${name} is not finite`;
}

export function trainFault(snapshot: TrainSnapshot): string | undefined {
  const { cores, grid, axisNames, order, field = USUAL_FIELD } = snapshot;
  const lists = [cores, grid, axisNames, order];
  if (!lists.every((list) => Array.isArray(list) && list.length > 0 && list.length === cores.length))
    return 'cores, grid, axisNames and order are not lists of one length';
  if (!axisNames.every((_, axis) => order.includes(axis))) return 'the order does not have each axis once';
  const odd = [field, ...axisNames].filter((name) => !isName(name));
  if (odd.length > 0) return `${JSON.stringify(odd[0])} is not a name of letters, digits and _`;
  if (new Set(axisNames).size < axisNames.length) return 'two axes have the same name';
  return order
    .map(
      (axis, mode) => coreFault(snapshot, mode) ?? axisFault(grid[axis], axisNames[axis], cores[mode].size),
    )
    .find((fault) => fault);
}

export function requireTrainSnapshot(snapshot: TrainSnapshot): void {
  requireFinite(snapshot.time, "The snapshot's time");
  const fault = trainFault(snapshot);
  if (fault) throw new InputError(`In the snapshot, ${fault}; give a train with the grid that it is on.`);
}
