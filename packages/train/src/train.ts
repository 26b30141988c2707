import { InputError } from '@rail/linalg';
import { firstNonFinite, requireInteger } from '@rail/linalg/internal';
import type { Core } from './core.js';

const MOST_MODES = 64;

/** A tensor whose entry (i₀, i₁, …) is the matrix product cores[0][:, i₀, :]·cores[1][:, i₁, :]·…. */
export class Train {
  readonly cores: readonly Core[];
  readonly shape: readonly number[];
  /** The rank of each bond. Bond k joins modes k and k + 1. */
  readonly ranks: readonly number[];

  /** Keeps the cores' data without a copy. It must not change afterwards. */
  constructor(cores: readonly Core[]) {
    requireList(cores, 'The cores');
    this.shape = cores.map((core) => core?.size);
    requireShape(this.shape);
    cores.forEach((core, mode) => requireCore(core, mode, mode === 0 ? 1 : cores[mode - 1].right));
    const { right } = cores[cores.length - 1];
    if (right !== 1) throw new InputError(`The last core has the right rank ${right}; give 1.`);
    this.cores = [...cores];
    this.ranks = cores.slice(1).map((core) => core.left);
  }
}

/** A train with its weight in a linear combination. */
export type Summand = readonly [weight: number, train: Train];

function requireCore({ left, size, right, data }: Core, mode: number, bondRank: number): void {
  if (left !== bondRank) throw new InputError(`Core ${mode} has the left rank ${left}; give ${bondRank}.`);
  requireInteger(right, `The right rank of core ${mode}`, 1);
  if (!(data instanceof Float64Array) || data.length !== left * size * right)
    throw new InputError(
      `Core ${mode} needs a Float64Array of ${left}×${size}×${right} numbers as its data.`,
    );
  const at = firstNonFinite(data);
  if (at >= 0) throw new InputError(`Core ${mode} has ${data[at]} at position ${at}; give finite numbers.`);
}

export function requireList(list: unknown, name: string): void {
  if (!Array.isArray(list) || list.length === 0)
    throw new InputError(`${name} must be a list of one or more.`);
}

export function requireShape(shape: readonly number[]): void {
  requireList(shape, 'The shape');
  requireInteger(shape.length, 'The number of modes', 1, MOST_MODES);
  for (const [mode, size] of shape.entries()) requireInteger(size, `The size of mode ${mode}`, 1);
}

export function requireTrain(train: Train, shape?: readonly number[]): void {
  if (!(train instanceof Train)) throw new InputError('Give a Train, such as new Train(cores).');
  if (shape && (shape.length !== train.shape.length || shape.some((size, k) => size !== train.shape[k])))
    throw new InputError(`A train has the shape ${train.shape.join('×')}; give ${shape.join('×')}.`);
}

export function requireOneForEachMode(list: ArrayLike<unknown>, modes: number, name: string): void {
  if (list?.length !== modes) throw new InputError(`Give ${modes} ${name}, one for each mode.`);
}

export function requireIndex(index: readonly number[], shape: readonly number[]): void {
  requireOneForEachMode(index, shape.length, 'indices');
  shape.forEach((size, mode) => requireInteger(index[mode], `The index of mode ${mode}`, 0, size - 1));
}
