import { FlatMatrix } from '@rail/linalg';
import { asColumn, dot, extendBasisFully, joinColumns } from '@rail/linalg/internal';
import { extremes, NotLowRankError } from '@rail/tensor';
import {
  asTucker,
  cappedCross,
  contract,
  multilinear,
  perMode,
  sampleFibres,
  sampleSubgrid,
  sumParts,
  type Sampler,
  type TuckerParts,
} from '@rail/tensor/internal';
import type { TensorFormat } from './tensor-format.js';

/** Past this rank, sampling on a thinned grid is the cheaper way. */
const MOST_RANK = 100;
const SCAN = 48;

function approximate(
  operands: readonly TuckerParts[],
  entrywise: (entries: Float64Array[]) => Float64Array,
  tolerance: number,
): TuckerParts | undefined {
  const finite = (entries: Float64Array[]): Float64Array => {
    const values = entrywise(entries);
    if (values.every(Number.isFinite)) return values;
    throw new NotLowRankError('An entry is not finite.');
  };
  const shape = perMode((mode) => operands[0].factors[mode].rows);
  const sampler: Sampler = {
    shape,
    subgrid: (rows) => ({
      shape: perMode((mode) => rows[mode].length),
      data: finite(operands.map((each) => sampleSubgrid(each, rows).data)),
    }),
    fibres(mode, first, second) {
      const fibres = operands.map((each) => sampleFibres(each, mode, first, second).data);
      return new FlatMatrix(shape[mode], first.length, finite(fibres));
    },
  };
  // The scan is drawn to where the operands live.
  const hint = perMode((mode) => {
    const columns = joinColumns(operands.map((each) => each.factors[mode]));
    return extendBasisFully(new FlatMatrix(shape[mode], 0), columns).basis;
  });
  try {
    return cappedCross(sampler, { tolerance, maxRank: MOST_RANK, scan: SCAN, hint });
  } catch (error) {
    if (error instanceof NotLowRankError) return undefined;
    throw error;
  }
}

export const tuckerFormat: TensorFormat<TuckerParts> = {
  outer: (vectors) => ({
    core: { shape: [1, 1, 1], data: Float64Array.of(1) },
    factors: perMode((mode) => asColumn(vectors[mode])),
  }),
  columns: ({ factors }, axis) => factors[axis],
  mapColumns: ({ core, factors }, map) => ({ core, factors: perMode((mode) => map(factors[mode], mode)) }),
  sum: (terms, weights) => (terms.length === 1 && weights[0] === 1 ? terms[0] : sumParts(terms, weights)),
  dot: (a, b) => dot(contract(a, b.factors).data, b.core.data),
  entries: ({ core, factors }) => multilinear(core, factors).data,
  peak(tensor, sign) {
    const { leastAt, greatestAt } = extremes(asTucker(tensor));
    return sign > 0 ? greatestAt : leastAt;
  },
  approximate,
};
