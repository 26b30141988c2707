import { svd, type FlatMatrix } from '@rail/linalg';
import { columnRange, joinColumns } from '@rail/linalg/internal';
import type { Triple } from '@rail/tensor';
import { perMode } from '@rail/tensor/internal';

const CUT = 1e-12;

/** For each mode, an orthonormal basis of all the bases' columns, without singular values below 1e-12. */
export function reducedAugmentation(bases: readonly Triple<FlatMatrix>[]): Triple<FlatMatrix> {
  return perMode((mode) => {
    const { u, values } = svd(joinColumns(bases.map((each) => each[mode])));
    return columnRange(u, 0, values.filter((value) => value > CUT * values[0]).length);
  });
}
