// Between the values on a full grid and the Tucker form, in which solutions pass from step to step.
import { FlatMatrix, multiply, pivotedQr } from '@rail/linalg';
import { euclideanNorm, identity } from '@rail/linalg/internal';
import type { Triple } from '@rail/tensor';
import {
  MODES,
  multilinear,
  perMode,
  replaceMode,
  truncateBlock,
  type Block,
  type TuckerParts,
} from '@rail/tensor/internal';
import { addScaled, sizeOf } from './arrays.js';
import type { Term } from '../../space/term.js';

/** A pivoted QR keeps more directions than it needs, so it gets this part of the error and the SVD the rest. */
const QR_PART = 1 / 2;

export const shapeOf = ({ factors }: TuckerParts): Triple<number> => perMode((mode) => factors[mode].rows);

function isIdentity({ rows, columns, data }: FlatMatrix): boolean {
  if (rows !== columns) return false;
  for (let j = 0, at = 0; j < rows; j++)
    for (let i = 0; i < rows; i++) if (data[at++] !== (i === j ? 1 : 0)) return false;
  return true;
}

/** Whether the core holds the values themselves. */
export const isUncompressed = ({ core, factors }: TuckerParts): boolean =>
  core.data.length > 1 && factors.every(isIdentity);

export function valuesOf(tensor: TuckerParts): Float64Array {
  return (isUncompressed(tensor) ? tensor.core : multilinear(tensor.core, tensor.factors)).data;
}

export function addTerms(sum: Float64Array, terms: readonly Term[]): void {
  for (const term of terms) addScaled(sum, term.weight, valuesOf(term));
}

/** The values as a core beside identity factors. An axis far longer than the others together keeps only its range. */
export function uncompressed(values: Block): TuckerParts {
  const { shape } = values;
  if (shape.some((n) => n * n > 4 * sizeOf(shape))) return truncateBlock(values, 0);
  return { core: values, factors: perMode((mode) => identity(shape[mode])) };
}

export function uncompressedSum(terms: readonly Term[]): TuckerParts {
  const shape = shapeOf(terms[0]);
  const data = new Float64Array(sizeOf(shape));
  addTerms(data, terms);
  return uncompressed({ shape, data });
}

/** About what `compressed` takes, if it finds this rank. */
export function compressionWork(shape: Triple<number>, rank: number): number {
  const long = shape.filter((n) => n > 1);
  const points = sizeOf(shape);
  if (long.length === 3) return points * 0.6 * (shape[2] + 2 * rank);
  return long.length === 2 ? 0.6 * points * rank + 4 * rank ** 3 : 0;
}

/** The HOSVD to an absolute error. Nothing if the rank is above `mostRank`, which in 2d is seen at a low cost. */
export function compressed(values: Block, allowed: number, mostRank = Infinity): TuckerParts | undefined {
  const { shape, data } = values;
  const long = MODES.filter((mode) => shape[mode] > 1);
  const norm = euclideanNorm(data);
  if (long.length !== 2 || !(norm > allowed)) {
    const result = truncateBlock(values, allowed);
    return sizeOf(result.core.shape) <= mostRank ** 3 ? result : undefined;
  }
  const [rows, columns] = long.map((mode) => shape[mode]);
  const maxRank = Math.min(mostRank + 1, rows, columns);
  const tolerance = (QR_PART * allowed) / norm;
  const { q, r, order, rank } = pivotedQr(new FlatMatrix(rows, columns, data), { tolerance, maxRank });
  if (rank > mostRank) return undefined;
  const rest = new Float64Array(rank * columns);
  order.forEach((column, j) => rest.set(r.data.subarray(j * rank, (j + 1) * rank), column * rank));
  const { core, factors } = truncateBlock(
    { shape: replaceMode(shape, long[0], rank), data: rest },
    Math.sqrt(1 - QR_PART ** 2) * allowed,
  );
  return { core, factors: replaceMode(factors, long[0], multiply(q, factors[long[0]])) };
}
