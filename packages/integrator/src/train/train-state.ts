// The stored state of a run on trains. Each core is a matrix, which is a Tucker tensor with one plain factor.
import { FlatMatrix } from '@rail/linalg';
import { identity } from '@rail/linalg/internal';
import type { Tucker } from '@rail/tensor';
import { asTucker } from '@rail/tensor/internal';
import { Train, type Core } from '@rail/train';
import type { RunState } from '../problem/options.js';
import type { Progress } from '../time/progress.js';
import { misfit, restoredProgress, storedProgress, tensorName } from '../time/stored-progress.js';
import type { Trains, TrainSystem } from './operator/train-system.js';
import type { TrainWall } from './operator/train-walls.js';

const coreName = (name: string, row: number, mode: number): string => `${tensorName(name, row)}_core${mode}`;
const releasedName = (row: number, { mode, side }: TrainWall): string =>
  tensorName(`released${mode}_${side}`, row);
const bondNames = ({ box }: TrainSystem): string[] => box.order.slice(1).map((_, bond) => `bond${bond}`);

function asMatrix({ left, size, right, data }: Core): Tucker {
  const factors = [new FlatMatrix(left * size, right, data), identity(right), identity(1)] as const;
  return asTucker({ core: { shape: [right, right, 1], data: identity(right).data }, factors });
}

export function trainState(progress: Progress<Trains>, system: TrainSystem): RunState {
  const numbers = Object.fromEntries([
    ...system.box.order.map((axis, mode) => [`axis${mode}`, axis]),
    ...system.equations.flatMap(({ released }, row) => released.map((wall) => [releasedName(row, wall), 1])),
  ]);
  return storedProgress(
    progress,
    bondNames(system),
    (fields, name) =>
      fields.flatMap(({ cores }, row) =>
        cores.map((core, mode) => [coreName(name, row, mode), asMatrix(core)] as const),
      ),
    numbers,
  );
}

/** The order of the cores in a state. */
export function storedOrder(state: RunState, count: number): number[] {
  const order = Array.from({ length: count }, (_, mode) => state?.numbers?.[`axis${mode}`]);
  if (order.every((_, axis) => order.includes(axis))) return order;
  throw misfit('order of the axes');
}

export const wasReleased = (state: RunState, row: number, wall: TrainWall): boolean =>
  !!state.numbers[releasedName(row, wall)];

export function storedTrains(state: RunState, system: TrainSystem): Progress<Trains> {
  return restoredProgress(state, bondNames(system), (name) =>
    system.equations.map((_, row) => {
      let left = 1;
      const cores = system.shapeOf(row).map((size, mode): Core => {
        const matrix = state.tensors?.[coreName(name, row, mode)]?.factors[0];
        if (matrix?.rows !== left * size) throw misfit(coreName(name, row, mode));
        const core = { left, size, right: matrix.columns, data: matrix.data };
        left = core.right;
        return core;
      });
      return new Train(cores);
    }),
  );
}
