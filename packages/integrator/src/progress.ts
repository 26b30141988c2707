import { InputError } from '@rail/linalg';
import type { Triple, Tucker } from '@rail/tensor';
import { asTucker, MODE_NAMES, perMode, type TuckerParts } from '@rail/tensor/internal';
import type { Past } from './multistep-step.js';
import type { RunState } from './options.js';

/** All that a run carries from one step to the next. Tensors hold the weighted unknowns. */
export interface Progress {
  readonly time: number;
  readonly steps: number;
  readonly rejectedSteps: number;
  /** Of the last step. */
  readonly size: number;
  /** What the adaptive rule will try next, or 0. */
  readonly nextSize: number;
  /** The logarithm of the growth of the norm that the equation does not account for. */
  readonly excess: number;
  readonly maxRank: Triple<number>;
  readonly solution: TuckerParts;
  readonly initial: TuckerParts;
  readonly past: readonly Past[];
  readonly warnings: Readonly<Record<string, string>>;
}

// The names below are stored in checkpoints, so they must keep their meaning.

export function toState(progress: Progress): RunState {
  const { time, steps, rejectedSteps, size, nextSize, excess, maxRank, solution, initial, past, warnings } =
    progress;
  const tensors: Record<string, Tucker> = { solution: asTucker(solution), initial: asTucker(initial) };
  const numbers: Record<string, number> = { rejectedSteps, size, nextSize, excess };
  maxRank.forEach((rank, mode) => (numbers[`maxRank_${MODE_NAMES[mode]}`] = rank));
  past.forEach((each, j) => {
    tensors[`past${j}`] = asTucker(each.solution);
    numbers[`pastSize${j}`] = each.size;
  });
  return { time, step: steps, tensors, numbers, warnings };
}

export function fromState(state: RunState, shape: Triple<number>): Progress {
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
    excess: number('excess'),
    maxRank: perMode((mode) => number(`maxRank_${MODE_NAMES[mode]}`)),
    solution: tensor('solution'),
    initial: tensor('initial'),
    past: Array.from({ length: pastCount }, (_, j) => ({
      solution: tensor(`past${j}`),
      size: number(`pastSize${j}`),
    })),
    warnings: { ...state.warnings },
  };
}
