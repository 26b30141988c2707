import type { FlatMatrix } from '@rail/linalg';
import { MODES, perMode, sampleSubgrid, type TuckerParts } from '@rail/tensor/internal';

const EVEN_ROWS = 24;
const SEARCH_ROUNDS = 3;

function indexOfLargest(values: Float64Array, sign: number): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (sign * values[i] > sign * values[best]) best = i;
  return best;
}

/** Evenly spread rows, and those where the leading columns peak. */
function likelyRows({ rows, columns, data }: FlatMatrix): number[] {
  const picked = new Set(
    Array.from({ length: EVEN_ROWS }, (_, i) => Math.round((i * (rows - 1)) / (EVEN_ROWS - 1))),
  );
  for (let j = 0; j < Math.min(columns, EVEN_ROWS / 2); j++) {
    for (const sign of [-1, 1]) picked.add(indexOfLargest(data.subarray(j * rows, (j + 1) * rows), sign));
  }
  return [...picked];
}

/** The least and the largest entry, by a scan of likely rows and then a search along each axis in turn. */
export function extremes(tensor: TuckerParts): [number, number] {
  const rows = perMode((mode) => likelyRows(tensor.factors[mode]));
  const { shape, data } = sampleSubgrid(tensor, rows);
  const all = perMode((mode) => Array.from({ length: tensor.factors[mode].rows }, (_, i) => i));
  const search = (sign: number): number => {
    const at = indexOfLargest(data, sign);
    const place = [
      rows[0][at % shape[0]],
      rows[1][Math.floor(at / shape[0]) % shape[1]],
      rows[2][Math.floor(at / (shape[0] * shape[1]))],
    ];
    let best = data[at];
    for (let round = 0, before = NaN; round < SEARCH_ROUNDS && best !== before; round++) {
      before = best;
      for (const mode of MODES) {
        const line = sampleSubgrid(
          tensor,
          perMode((each) => (each === mode ? all[mode] : [place[each]])),
        ).data;
        best = line[(place[mode] = indexOfLargest(line, sign))];
      }
    }
    return best;
  };
  return [search(-1), search(1)];
}
