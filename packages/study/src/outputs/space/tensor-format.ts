import type { FlatMatrix } from '@rail/linalg';

/** What outputs need of a low-rank format. The operands of one call have the same shape. */
export interface TensorFormat<Tensor> {
  /** The product of one vector for each axis. */
  outer(vectors: readonly Float64Array[]): Tensor;
  /** Columns that span the tensor's lines along an axis. */
  columns(tensor: Tensor, axis: number): FlatMatrix;
  /** Replaces the columns of each axis by their images under a linear map. */
  mapColumns(tensor: Tensor, map: (columns: FlatMatrix, axis: number) => FlatMatrix): Tensor;
  /** A sum in which terms cancel to rounding. */
  sum(terms: readonly Tensor[], weights: readonly number[]): Tensor;
  dot(a: Tensor, b: Tensor): number;
  /** All entries, with the first axis fastest. */
  entries(tensor: Tensor): Float64Array;
  /** The indices of the entry that is largest once it is multiplied by `sign`. */
  peak(tensor: Tensor, sign: number): readonly number[];
  /** An entrywise function of tensors, to a relative tolerance. Undefined if it is not finite or not of low rank. */
  approximate(
    operands: readonly Tensor[],
    entrywise: (entries: Float64Array[]) => Float64Array,
    tolerance: number,
  ): Tensor | undefined;
}
