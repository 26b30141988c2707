// A run's progress as the `state` that a caller stores. Its names are in checkpoints, so they keep their meaning.
import { InputError } from '@rail/linalg';
import type { Triple, Tucker } from '@rail/tensor';
import { asTucker, MODE_NAMES } from '@rail/tensor/internal';
import type { Fields, Layout } from './operator/equation-system.js';
import type { RunState } from './problem/options.js';
import { FIRST_CHOICE, type ChoiceState, type Progress } from './time/progress.js';

const CHOICE_KEYS = Object.keys(FIRST_CHOICE) as (keyof ChoiceState)[];

/** The first field has the plain name. */
const tensorName = (name: string, row: number): string => (row > 0 ? `${name}_field${row}` : name);

export function toState(progress: Progress<Fields>, { released, dataPart }: Layout): RunState {
  const { time, steps, rejectedSteps, implicitSteps, size, nextSize, maxRank, choice, past, warnings } =
    progress;
  const tensors: Record<string, Tucker> = {};
  const store = (name: string, fields: Fields): void =>
    fields.forEach((u, row) => (tensors[tensorName(name, row)] = asTucker(u)));
  store('solution', progress.solution);
  store('initial', progress.initial);
  const numbers: Record<string, number> = {
    rejectedSteps,
    implicitSteps,
    size,
    nextSize,
    excess: progress.unexplainedGrowth,
  };
  maxRank.forEach((rank, mode) => (numbers[`maxRank_${MODE_NAMES[mode]}`] = rank));
  for (const key of CHOICE_KEYS) numbers[`choice_${key}`] = choice[key];
  if (progress.steady.firstRate) Object.assign(numbers, progress.steady);
  if (dataPart !== 1) numbers.dataPart = dataPart;
  released.forEach((walls, row) => walls && (numbers[tensorName('releasedWalls', row)] = walls));
  past.forEach((each, j) => {
    store(`past${j}`, each.solution);
    numbers[`pastSize${j}`] = each.size;
  });
  return { time, step: steps, tensors, numbers, warnings };
}

/** A state that says nothing of its layout has the walls of the problem, and data that was not tightened. */
export function layoutOf(state: RunState, fieldCount: number): Layout {
  const { dataPart = 1, ...numbers } = state?.numbers ?? {};
  return {
    released: Array.from({ length: fieldCount }, (_, row) => numbers[tensorName('releasedWalls', row)] ?? 0),
    dataPart: dataPart > 0 && dataPart < 1 ? dataPart : 1,
  };
}

/** `shapes` are those of each field's unknowns. A state from before fully implicit steps has none of their numbers. */
export function fromState(state: RunState, shapes: readonly Triple<number>[]): Progress<Fields> {
  const misfit = (name: string): InputError =>
    new InputError(
      `The state to resume from has no "${name}" that fits this problem; pass a step's state whole, with the same grid.`,
    );
  const number = (name: string, value = state?.numbers?.[name]): number => {
    if (Number.isFinite(value)) return value;
    throw misfit(name);
  };
  const optional = (name: string): number => number(name, state.numbers[name] ?? 0);
  const fields = (name: string): Fields =>
    shapes.map((shape, row) => {
      const tensor = state.tensors?.[tensorName(name, row)];
      if (String(tensor?.shape) === String(shape)) return tensor;
      throw misfit(tensorName(name, row));
    });
  const pastCount = Object.keys(state?.tensors ?? {}).filter((name) => /^past\d+$/.test(name)).length;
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
    maxRank: MODE_NAMES.map((name) => number(`maxRank_${name}`)),
    solution: fields('solution'),
    initial: fields('initial'),
    past: Array.from({ length: pastCount }, (_, j) => ({
      solution: fields(`past${j}`),
      size: number(`pastSize${j}`),
    })),
    warnings: { ...state.warnings },
  };
}
