import { FlatMatrix, qr } from '@rail/linalg';
import { project } from '@rail/linalg/internal';
import { Tucker } from '@rail/tensor';
import { asDense, perMode } from '@rail/tensor/internal';
import { toDense, truncate, type Train } from '@rail/train';
import { fibreColumns } from '@rail/train/internal';
import { mapFibres } from './map-cores.js';

/** A train whose other modes have a single point, as a Tucker tensor with up to three of its modes in this order. */
export function tuckerOf(whole: Train, modes: readonly number[]): Tucker {
  const train = truncate(whole);
  const bases = train.cores.map((core) => qr(fibreColumns(core)).q);
  const values = toDense(mapFibres(train, (mode) => (columns) => project(bases[mode], columns)));
  const strideOf = (mode = -1): number =>
    bases.reduce((stride, basis, before) => (before < mode ? stride * basis.columns : stride), 1);
  // A basis of a single point is ±1, and the core must take its sign.
  const sign = bases.reduce(
    (product, { data }, mode) => (modes.includes(mode) ? product : product * data[0]),
    1,
  );
  const factors = perMode((mode) => bases[modes[mode]] ?? new FlatMatrix(1, 1, Float64Array.of(1)));
  const shape = perMode((mode) => factors[mode].columns);
  const [a, b, c] = perMode((mode) => strideOf(modes[mode]));
  const data = new Float64Array(values.length);
  for (let k = 0, at = 0; k < shape[2]; k++) {
    for (let j = 0; j < shape[1]; j++)
      for (let i = 0; i < shape[0]; i++) data[at++] = sign * values[a * i + b * j + c * k];
  }
  return new Tucker(asDense({ shape, data }), factors);
}
