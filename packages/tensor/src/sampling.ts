import { FlatMatrix, multiply } from '@rail/linalg';
import { takeRows, transposed } from '@rail/linalg/internal';
import { multilinear } from './blocks.js';
import type { Block } from './dense.js';
import { khatriRao } from './kronecker.js';
import { OTHER_MODES, perMode, type Mode, type Triple } from './modes.js';
import type { TuckerParts } from './tucker.js';
import { unfoldBlock } from './unfold.js';

export function sampleSubgrid({ core, factors }: TuckerParts, rows: Triple<readonly number[]>): Block {
  return multilinear(
    core,
    perMode((mode) => takeRows(factors[mode], rows[mode])),
  );
}

/** Column c is the fibre along `mode` with the other two modes at first[c] and second[c]. */
export function sampleFibres(
  { core, factors }: TuckerParts,
  mode: Mode,
  first: readonly number[],
  second: readonly number[],
): FlatMatrix {
  const [lower, upper] = OTHER_MODES[mode];
  const pairs = khatriRao(
    transposed(takeRows(factors[upper], second)),
    transposed(takeRows(factors[lower], first)),
  );
  return multiply(factors[mode], multiply(unfoldBlock(core, mode), pairs));
}

/** The squared norm of each row. For an orthonormal basis, they show where on the axis it lives. */
export function leverages({ rows, columns, data }: FlatMatrix): Float64Array {
  const sums = new Float64Array(rows);
  for (let j = 0, at = 0; j < columns; j++)
    for (let i = 0; i < rows; i++, at++) sums[i] += data[at] * data[at];
  return sums;
}

export function zeroParts(shape: Triple<number>): TuckerParts {
  const factors = perMode((mode) => FlatMatrix.tabulate(shape[mode], 1, () => 1 / Math.sqrt(shape[mode])));
  return { core: { shape: [1, 1, 1], data: new Float64Array(1) }, factors };
}
