// Where a cross approximation gets its values.
import { FlatMatrix, InputError, multiply } from '@rail/linalg';
import { describe } from '@rail/linalg/internal';
import { mirrored, rightUnfolding, rowAt } from '../core.js';
import { balancedForm, timesPowerOfTwo } from '../scaling.js';
import type { Train } from '../train.js';

export type Index = readonly number[];

/** A function of an index, and of the entries that some trains have there. */
export interface Source {
  readonly shape: readonly number[];
  readonly trains: readonly Train[];
  readonly value: (entries: readonly number[], index: Index) => number;
}

/** Evaluates a source on whole fibres. It can present the modes in reverse order. */
export class Sampler {
  readonly shape: readonly number[];
  private readonly forms;

  constructor(
    private readonly source: Source,
    private readonly isMirrored: boolean,
  ) {
    this.shape = isMirrored ? source.shape.toReversed() : source.shape;
    this.forms = source.trains.map(balancedForm).map(({ cores, exponent }) => {
      const [forward, backward] = isMirrored ? [mirrored(cores), cores] : [cores, mirrored(cores)];
      return { forward, backward, exponent };
    });
  }

  at(index: Index): number {
    const entries = this.forms.map(({ forward, exponent }) =>
      timesPowerOfTwo(rowAt(forward, index)[0], exponent),
    );
    return this.evaluate(entries, [...index]);
  }

  /** The values at (prefix, i, suffix), with one column for each suffix and the prefix varying fastest. */
  fibres(prefixes: readonly Index[], suffixes: readonly Index[]): FlatMatrix {
    const mode = prefixes[0].length;
    const rows = prefixes.length * this.shape[mode];
    const blocks = this.forms.map(({ forward, backward, exponent }) => {
      const { data } = multiply(
        prefixes.map((prefix) => rowAt(forward, prefix)),
        rightUnfolding(forward[mode]),
      );
      const after = suffixes.map((suffix) => rowAt(backward, suffix.toReversed()));
      const block = multiply(new FlatMatrix(rows, forward[mode].right, data), after, { transposeB: true });
      return block.data.map((value) => timesPowerOfTwo(value, exponent));
    });
    return FlatMatrix.tabulate(rows, suffixes.length, (row, column) => {
      const index = prefixes[row % prefixes.length].concat(
        Math.floor(row / prefixes.length),
        suffixes[column],
      );
      return this.evaluate(
        blocks.map((block) => block[row + rows * column]),
        index,
      );
    });
  }

  private evaluate(entries: readonly number[], index: number[]): number {
    if (this.isMirrored) index.reverse();
    const value = this.source.value(entries, index);
    if (!Number.isFinite(value))
      throw new InputError(
        `The function is ${describe(value)} at the index [${index.join(', ')}]; return finite numbers.`,
      );
    return value;
  }
}
