// A run's progress as the `state` that a caller stores. Its names are in checkpoints, so they keep their meaning.
import { InputError } from '@rail/linalg';
import type { RunState } from '../problem/options.js';
import { FIRST_CHOICE, type ChoiceState, type Progress } from './progress.js';

const CHOICE_KEYS = Object.keys(FIRST_CHOICE) as (keyof ChoiceState)[];

/** The first field has the plain name. */
export const tensorName = (name: string, row: number): string => (row > 0 ? `${name}_field${row}` : name);

export const misfit = (name: string): InputError =>
  new InputError(
    `The state to resume from has no "${name}" that fits this problem; pass a step's state whole, with the same grid.`,
  );

/**
 * @param rankNames - One for each entry of `maxRank`.
 * @param tensorsOf - A solution as tensors, under names that start with the given one.
 * @param more - What else the format must know in order to resume.
 */
export function storedProgress<State>(
  progress: Progress<State>,
  rankNames: readonly string[],
  tensorsOf: (solution: State, name: string) => (readonly [string, RunState['tensors'][string]])[],
  more: Readonly<Record<string, number>>,
): RunState {
  const { time, steps, rejectedSteps, implicitSteps, size, nextSize, maxRank, choice, past, warnings } =
    progress;
  const tensors = Object.fromEntries([
    ...tensorsOf(progress.solution, 'solution'),
    ...tensorsOf(progress.initial, 'initial'),
    ...past.flatMap(({ solution }, j) => tensorsOf(solution, `past${j}`)),
  ]);
  const numbers: Record<string, number> = {
    rejectedSteps,
    implicitSteps,
    size,
    nextSize,
    excess: progress.unexplainedGrowth,
  };
  maxRank.forEach((rank, mode) => (numbers[`maxRank_${rankNames[mode]}`] = rank));
  for (const key of CHOICE_KEYS) numbers[`choice_${key}`] = choice[key];
  if (progress.steady.firstRate) Object.assign(numbers, progress.steady);
  Object.assign(numbers, more);
  past.forEach((each, j) => (numbers[`pastSize${j}`] = each.size));
  return { time, step: steps, tensors, numbers, warnings };
}

/** The inverse. A state from before fully implicit steps has none of their numbers. */
export function restoredProgress<State>(
  state: RunState,
  rankNames: readonly string[],
  fields: (name: string) => State,
): Progress<State> {
  const number = (name: string, value = state?.numbers?.[name]): number => {
    if (Number.isFinite(value)) return value;
    throw misfit(name);
  };
  const optional = (name: string): number => number(name, state.numbers[name] ?? 0);
  const pastCount = Object.keys(state?.numbers ?? {}).filter((name) => /^pastSize\d+$/.test(name)).length;
  return {
    time: number('time', state?.time),
    steps: number('step', state.step),
    rejectedSteps: number('rejectedSteps'),
    implicitSteps: optional('implicitSteps'),
    choice: {
      ...FIRST_CHOICE,
      ...Object.fromEntries(CHOICE_KEYS.map((key) => [key, optional(`choice_${key}`)])),
    },
    steady: { rate: optional('rate'), firstRate: optional('firstRate') },
    size: number('size'),
    nextSize: number('nextSize'),
    unexplainedGrowth: number('excess'),
    maxRank: rankNames.map((name) => number(`maxRank_${name}`)),
    solution: fields('solution'),
    initial: fields('initial'),
    past: Array.from({ length: pastCount }, (_, j) => ({
      solution: fields(`past${j}`),
      size: number(`pastSize${j}`),
    })),
    warnings: { ...state.warnings },
  };
}
