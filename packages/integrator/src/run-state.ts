// The stored state of a run in Tucker form.
import type { Triple } from '@rail/tensor';
import { asTucker, MODE_NAMES } from '@rail/tensor/internal';
import type { Fields, Layout } from './operator/equation-system.js';
import type { RunState } from './problem/options.js';
import type { Progress } from './time/progress.js';
import { misfit, restoredProgress, storedProgress, tensorName } from './time/stored-progress.js';

export function toState(progress: Progress<Fields>, { released, dataPart }: Layout): RunState {
  const numbers: Record<string, number> = dataPart === 1 ? {} : { dataPart };
  released.forEach((walls, row) => walls && (numbers[tensorName('releasedWalls', row)] = walls));
  return storedProgress(
    progress,
    MODE_NAMES,
    (fields, name) => fields.map((u, row) => [tensorName(name, row), asTucker(u)]),
    numbers,
  );
}

/** A state that says nothing of its layout has the walls of the problem, and data that was not tightened. */
export function layoutOf(state: RunState, fieldCount: number): Layout {
  const { dataPart = 1, ...numbers } = state?.numbers ?? {};
  return {
    released: Array.from({ length: fieldCount }, (_, row) => numbers[tensorName('releasedWalls', row)] ?? 0),
    dataPart: dataPart > 0 && dataPart < 1 ? dataPart : 1,
  };
}

/** `shapes` are those of each field's unknowns. */
export function fromState(state: RunState, shapes: readonly Triple<number>[]): Progress<Fields> {
  return restoredProgress(state, MODE_NAMES, (name) =>
    shapes.map((shape, row) => {
      const tensor = state.tensors?.[tensorName(name, row)];
      if (String(tensor?.shape) === String(shape)) return tensor;
      throw misfit(tensorName(name, row));
    }),
  );
}
