// A run's progress as the `state` that a caller stores. Its names are in checkpoints, so they keep their meaning.
import { InputError } from '@rail/linalg';
import type { Triple, Tucker } from '@rail/tensor';
import { asTucker, MODE_NAMES, type TuckerParts } from '@rail/tensor/internal';
import type { RunState } from './problem/options.js';
import type { Progress } from './time/progress.js';

export function toState(progress: Progress<TuckerParts>): RunState {
  const { time, steps, rejectedSteps, size, nextSize, maxRank, solution, initial, past, warnings } = progress;
  const tensors: Record<string, Tucker> = { solution: asTucker(solution), initial: asTucker(initial) };
  const numbers: Record<string, number> = {
    rejectedSteps,
    size,
    nextSize,
    excess: progress.unexplainedGrowth,
  };
  maxRank.forEach((rank, mode) => (numbers[`maxRank_${MODE_NAMES[mode]}`] = rank));
  past.forEach((each, j) => {
    tensors[`past${j}`] = asTucker(each.solution);
    numbers[`pastSize${j}`] = each.size;
  });
  return { time, step: steps, tensors, numbers, warnings };
}

/** `shape` is that of the unknowns. */
export function fromState(state: RunState, shape: Triple<number>): Progress<TuckerParts> {
  const misfit = (name: string): InputError =>
    new InputError(
      `The state to resume from has no "${name}" that fits this problem; pass a step's state whole, with the same grid.`,
    );
  const number = (name: string, value = state?.numbers?.[name]): number => {
    if (Number.isFinite(value)) return value;
    throw misfit(name);
  };
  const tensor = (name: string): Tucker => {
    if (String(state.tensors?.[name]?.shape) === String(shape)) return state.tensors[name];
    throw misfit(name);
  };
  const pastCount = Object.keys(state?.tensors ?? {}).filter((name) => name.startsWith('past')).length;
  return {
    time: number('time', state?.time),
    steps: number('step', state.step),
    rejectedSteps: number('rejectedSteps'),
    size: number('size'),
    nextSize: number('nextSize'),
    unexplainedGrowth: number('excess'),
    maxRank: MODE_NAMES.map((name) => number(`maxRank_${name}`)),
    solution: tensor('solution'),
    initial: tensor('initial'),
    past: Array.from({ length: pastCount }, (_, j) => ({
      solution: tensor(`past${j}`),
      size: number(`pastSize${j}`),
    })),
    warnings: { ...state.warnings },
  };
}
