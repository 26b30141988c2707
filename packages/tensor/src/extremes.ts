import type { FlatMatrix } from '@rail/linalg';
import { MODES, perMode, type Triple } from './modes.js';
import { sampleSubgrid } from './sampling.js';
import type { Tucker, TuckerParts } from './tucker.js';

/** The least and the greatest entry of a tensor, with their indices. */
export interface Extremes {
  readonly least: number;
  readonly greatest: number;
  readonly leastAt: Triple<number>;
  readonly greatestAt: Triple<number>;
}

const EVEN_ROWS = 24;
const MOST_ROUNDS = 20;

function indexOfLargest(values: Float64Array, sign: number): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (sign * values[i] > sign * values[best]) best = i;
  return best;
}

/** Evenly spread rows, and the rows where the leading columns peak. */
function likelyRows({ rows, columns, data }: FlatMatrix): number[] {
  const picked = new Set(
    Array.from({ length: EVEN_ROWS }, (_, i) => Math.round((i * (rows - 1)) / (EVEN_ROWS - 1))),
  );
  for (let j = 0; j < Math.min(columns, EVEN_ROWS / 2); j++) {
    for (const sign of [-1, 1]) picked.add(indexOfLargest(data.subarray(j * rows, (j + 1) * rows), sign));
  }
  return [...picked];
}

/** Moves to the best entry along each axis in turn, until that gains nothing. */
function climb(
  tensor: TuckerParts,
  from: Triple<number>,
  sign: number,
): { value: number; at: Triple<number> } {
  const everyRow = perMode((mode) => Array.from({ length: tensor.factors[mode].rows }, (_, i) => i));
  const at: [number, number, number] = [...from];
  let value = NaN;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const before = String(at);
    for (const mode of MODES) {
      const rows = perMode((each) => (each === mode ? everyRow[mode] : [at[each]]));
      const line = sampleSubgrid(tensor, rows).data;
      at[mode] = indexOfLargest(line, sign);
      value = line[at[mode]];
    }
    if (String(at) === before) break;
  }
  return { value, at };
}

/**
 * Finds the least and the greatest entry without forming the tensor: it scans a subgrid of likely rows, and
 * then searches along the axes. Of two separate peaks of nearly equal height, it may return the lower.
 */
export function extremes(tensor: Tucker): Extremes {
  const rows = perMode((mode) => likelyRows(tensor.factors[mode]));
  const { shape, data } = sampleSubgrid(tensor, rows);
  const [low, high] = [-1, 1].map((sign) => {
    const best = indexOfLargest(data, sign);
    const line = Math.floor(best / shape[0]);
    const from = [
      rows[0][best % shape[0]],
      rows[1][line % shape[1]],
      rows[2][Math.floor(line / shape[1])],
    ] as const;
    return climb(tensor, from, sign);
  });
  return { least: low.value, greatest: high.value, leastAt: low.at, greatestAt: high.at };
}
