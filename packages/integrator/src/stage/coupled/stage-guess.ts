// The stages of one step solve with one matrix. So if the known part of a stage is nearly a mean of those of the
// earlier stages, then its slope is nearly the same mean of their slopes.
import { FlatMatrix, solveLinear } from '@rail/linalg';
import { asColumn, cornerDot, euclideanNorm } from '@rail/linalg/internal';
import type { Block } from '@rail/tensor/internal';
import type { Summand } from '../../seams/format.js';
import { combine } from '../cores.js';

/** Keeps the weights moderate where the differences are nearly dependent, and so mostly noise. */
const DAMPING = 1e-8;

export interface EarlierStage {
  readonly known: Block;
  readonly slope: Block;
}

/** Terms whose sum is a guess at the slope of a stage of one field. `earlier` has the newest stage last. */
export function guessedSlope(known: Block, earlier: readonly EarlierStage[]): Summand<Block>[] {
  const last = earlier[earlier.length - 1];
  const fromLast = (core: Block): Block =>
    combine(known.shape, [
      [1, core],
      [-1, last.known],
    ]);
  const others = earlier
    .slice(0, -1)
    .map(({ known, slope }) => ({ slope, difference: fromLast(known) }))
    .map((other) => ({ ...other, norm: euclideanNorm(other.difference.data) }))
    .filter(({ norm }) => norm > 1e-290);
  if (others.length === 0) return [[1, last.slope]];
  const wanted = fromLast(known);
  const along = (i: number, core: Block): number => cornerDot(others[i].difference, others[i].norm, core);
  const gram = FlatMatrix.tabulate(others.length, others.length, (i, j) =>
    i === j ? 1 + DAMPING : along(i, others[j].difference) / others[j].norm,
  );
  const { data } = solveLinear(gram, asColumn(Float64Array.from(others, (_, i) => along(i, wanted))));
  const summands = others.map(({ slope, norm }, i): Summand<Block> => [data[i] / norm, slope]);
  return [...summands, [summands.reduce((rest, [weight]) => rest - weight, 1), last.slope]];
}
