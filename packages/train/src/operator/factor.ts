import { FlatMatrix, InputError, multiply, type MatrixLike } from '@rail/linalg';
import { identity, requireFiniteEntries, zeros } from '@rail/linalg/internal';

/** A linear map along one mode that needs no matrix, such as a derivative by FFT. */
export interface LinearMap {
  /** On one mode, maps of one name are the same map. */
  readonly name: string;
  /** The map applied to each column. */
  apply(columns: FlatMatrix): FlatMatrix;
}

/** A square matrix or a map, along one mode. */
export type Factor = MatrixLike | LinearMap;

/** A weighted sum of factors, in the form that is quickest to apply. */
export type Block =
  | { readonly kind: 'identity'; readonly weight: number }
  | { readonly kind: 'diagonal'; readonly values: Float64Array }
  | { readonly kind: 'matrix'; readonly matrix: FlatMatrix }
  | { readonly kind: 'map'; readonly apply: (columns: FlatMatrix) => FlatMatrix };

/** Up to this size a matrix product is about as quick as an FFT, so maps are tabulated and added up. */
const LARGEST_TABULATED = 64;

export function isLinearMap(factor: Factor): factor is LinearMap {
  return typeof (factor as LinearMap)?.name === 'string' && typeof (factor as LinearMap).apply === 'function';
}

/** Checks what a caller's function made of some columns. */
export function checkedImage(image: FlatMatrix, { rows, columns }: FlatMatrix, name: string): FlatMatrix {
  const result = FlatMatrix.from(image, name);
  if (result.rows !== rows || result.columns !== columns)
    throw new InputError(
      `${name} is ${result.rows}×${result.columns}; return ${rows}×${columns}, as was given.`,
    );
  requireFiniteEntries(result, name);
  return result;
}

/** A factor that has been checked: a matrix, or a function if the mode is too large to tabulate it. */
export type ReadyFactor = FlatMatrix | ((columns: FlatMatrix) => FlatMatrix);

export function readyFactor(factor: Factor, size: number, mode: number): ReadyFactor {
  if (isLinearMap(factor)) {
    const apply = (columns: FlatMatrix): FlatMatrix =>
      checkedImage(factor.apply(columns), columns, `The result of "${factor.name}"`);
    return size <= LARGEST_TABULATED ? apply(identity(size)) : apply;
  }
  const name = `A factor of mode ${mode}`;
  const matrix = FlatMatrix.from(factor, name);
  if (matrix.rows !== size || matrix.columns !== size)
    throw new InputError(`${name} is ${matrix.rows}×${matrix.columns}; give ${size}×${size}.`);
  requireFiniteEntries(matrix, name);
  return matrix;
}

/** A missing factor is the identity. */
export interface WeightedFactor {
  readonly weight: number;
  readonly factor?: ReadyFactor;
}

function weightedImages(
  parts: readonly WeightedFactor[],
  rows: number,
  columns: number,
  imageOf: (factor?: ReadyFactor) => FlatMatrix,
): FlatMatrix {
  const result = zeros(rows, columns);
  for (const { weight, factor } of parts) {
    const { data } = imageOf(factor);
    for (let i = 0; i < data.length; i++) result.data[i] += weight * data[i];
  }
  return result;
}

export function blockOf(parts: readonly WeightedFactor[], size: number): Block {
  if (parts.every(({ factor }) => !factor))
    return { kind: 'identity', weight: parts.reduce((total, { weight }) => total + weight, 0) };
  if (parts.some(({ factor }) => typeof factor === 'function')) {
    const apply = (columns: FlatMatrix): FlatMatrix =>
      weightedImages(parts, size, columns.columns, (factor) => {
        if (!factor) return columns;
        return typeof factor === 'function' ? factor(columns) : multiply(factor, columns);
      });
    return { kind: 'map', apply };
  }
  const matrix = weightedImages(parts, size, size, (factor) =>
    factor instanceof FlatMatrix ? factor : identity(size),
  );
  const isDiagonal = matrix.data.every((value, at) => value === 0 || at % (size + 1) === 0);
  return isDiagonal
    ? { kind: 'diagonal', values: Float64Array.from(matrix.diag()) }
    : { kind: 'matrix', matrix };
}

const tabulated = new WeakMap<Block, FlatMatrix>();

/** The matrix of a block that is not diagonal. That of a map is kept with it. */
export function matrixOf(block: Block, size: number): FlatMatrix | undefined {
  if (block.kind !== 'map') return block.kind === 'matrix' ? block.matrix : undefined;
  const matrix = tabulated.get(block) ?? block.apply(identity(size));
  tabulated.set(block, matrix);
  return matrix;
}
