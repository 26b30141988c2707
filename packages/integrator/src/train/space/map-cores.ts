// Linear maps along the axes of a train. They change the sizes of its cores, and none of its ranks.
import type { FlatMatrix } from '@rail/linalg';
import { coreOfFibres, fibreColumns } from '@rail/train/internal';
import { Train } from '@rail/train';

/** Replaces the fibres of each core by their images. A mode without a map keeps its core. */
export function mapFibres(
  train: Train,
  mapOf: (mode: number) => ((columns: FlatMatrix) => FlatMatrix) | undefined,
): Train {
  const cores = train.cores.map((core, mode) => {
    const map = mapOf(mode);
    if (!map) return core;
    const columns = fibreColumns(core);
    const images = map(columns);
    return images === columns ? core : coreOfFibres(images, core.left);
  });
  return cores.every((core, mode) => core === train.cores[mode]) ? train : new Train(cores);
}
