import { InputError } from '@rail/linalg';
import { requireFinite } from '@rail/linalg/internal';
import { zeroCore } from './core.js';
import { requireList, requireTrain, Train, type Summand } from './train.js';

/** Checks the summands, and adds up the weights of a train that occurs more than once. */
export function mergedSummands(summands: readonly Summand[]): Summand[] {
  requireList(summands, 'The summands');
  const weights = new Map<Train, number>();
  for (const summand of summands) {
    if (!Array.isArray(summand)) throw new InputError('Give each summand as [weight, train].');
    const [weight, train] = summand;
    requireFinite(weight, 'A weight');
    requireTrain(train, summands[0][1]?.shape);
    weights.set(train, (weights.get(train) ?? 0) + weight);
  }
  return Array.from(weights, ([train, weight]) => [weight, train]);
}

/** The exact linear combination. Its ranks are the sums of the summands' ranks. */
export function sum(summands: readonly Summand[]): Train {
  const merged = mergedSummands(summands);
  const { shape } = merged[0][1];
  const cores = shape.map((size, mode) => {
    const [isFirst, isLast] = [mode === 0, mode === shape.length - 1];
    const total = (side: 'left' | 'right'): number =>
      merged.reduce((rank, [, train]) => rank + train.cores[mode][side], 0);
    const core = zeroCore(isFirst ? 1 : total('left'), size, isLast ? 1 : total('right'));
    let [row, column] = [0, 0];
    for (const [weight, train] of merged) {
      const { left, right, data } = train.cores[mode];
      const factor = isLast ? weight : 1;
      for (let j = 0; j < size * right; j++) {
        const start = row + core.left * (j + size * column);
        for (let a = 0; a < left; a++) core.data[start + a] += factor * data[a + left * j];
      }
      if (!isFirst) row += left;
      if (!isLast) column += right;
    }
    return core;
  });
  return new Train(cores);
}
