import { FlatMatrix, InputError, multiply, qr } from '@rail/linalg';
import {
  chainOfProduct,
  euclideanNorm,
  grownBasis,
  multiplyEntries,
  project,
  randomMatrix,
  requireKnownKeys,
  requireNonNegative,
  seededRandom,
  takeRows,
  type Chain,
  type Random,
} from '@rail/linalg/internal';
import { scaleBlock, weightedFactor } from './blocks.js';
import { truncateParts } from './hosvd.js';
import { interpolationRows } from './interpolation.js';
import { tensorKronecker, transposedKhatriRao } from './kronecker.js';
import { OTHER_MODES, perMode, requireSameShape, type Triple } from './modes.js';
import { leverages, zeroParts } from './sampling.js';
import { asTucker, orthonormalParts, Tucker, type TuckerParts } from './tucker.js';

/** How closely {@link compressedHadamard} approximates. */
export interface HadamardOptions {
  /** Relative to the product's norm, down to the rounding error of the operands. */
  readonly tolerance: number;
}

const CHECK_PROBES = 12;
/** A range of fewer columns is not worth refining. */
const LEAST_REFINED = 20;
const LARGEST_EXACT_CORE = 2 ** 27;

/** The exact entrywise product. Its rank is the product of the ranks. */
export function hadamard(a: Tucker, b: Tucker): Tucker {
  requireSameShape(a.shape, b.shape);
  if (a.core.data.length * b.core.data.length > LARGEST_EXACT_CORE) {
    throw new InputError('The exact product needs a core of over 1 GB; use compressedHadamard.');
  }
  return new Tucker(
    tensorKronecker(a.core, b.core),
    perMode((mode) => transposedKhatriRao(a.factors[mode], b.factors[mode])),
  );
}

/** The range of all products of a column of `a` with one of `b`: probes are added until fresh ones find nothing. */
function productRange(a: FlatMatrix, b: FlatMatrix, budget: number, random: Random): FlatMatrix {
  let basis = new FlatMatrix(a.rows, 0);
  let width = a.columns + b.columns + CHECK_PROBES;
  // Each pass adds a column or ends, so there are at most as many passes as rows.
  for (let size = -1; basis.columns > size && basis.columns < a.rows; width = CHECK_PROBES) {
    size = basis.columns;
    const probes = multiply(a, randomMatrix(a.columns, width, random));
    multiplyEntries(probes.data, probes.data, multiply(b, randomMatrix(b.columns, width, random)).data);
    basis = grownBasis(basis, probes, budget * Math.sqrt(width));
    // Chosen probes carry their own noise, and further columns would only undo that. One step of subspace iteration averages it out.
    if (size === 0 && basis.columns >= LEAST_REFINED)
      basis = qr(multiply(probes, qr(project(probes, basis)).q)).q;
  }
  return basis;
}

function peaks({ factors }: TuckerParts): Triple<number> {
  return perMode((mode) => Math.sqrt(leverages(factors[mode]).reduce((top, value) => Math.max(top, value))));
}

/**
 * a ∘ b to about an absolute budget, for orthonormal factors: finds each mode's range, and interpolates in
 * those. `guard` is told the result's rank before its core is made.
 */
export function productParts(
  a: TuckerParts,
  b: TuckerParts,
  budget: number,
  guard?: (rank: Triple<number>) => void,
): TuckerParts {
  const random = seededRandom(1);
  const [peaksOfA, peaksOfB] = [peaks(a), peaks(b)];
  const bases = perMode((mode) => {
    // An error in the range reaches the product through the other modes, which shrink it by their largest rows.
    const [j, k] = OTHER_MODES[mode];
    const shrink = Math.min(peaksOfA[j], peaksOfB[j]) * Math.min(peaksOfA[k], peaksOfB[k]);
    const left = weightedFactor(a.core, mode, a.factors[mode]);
    const right = a === b ? left : weightedFactor(b.core, mode, b.factors[mode]);
    return productRange(left, right, budget / shrink, random);
  });
  if (bases.some((basis) => basis.columns === 0)) return zeroParts(perMode((mode) => bases[mode].rows));
  guard?.(perMode((mode) => bases[mode].columns));
  const picks = perMode((mode) => interpolationRows(bases[mode]));
  const sampled = ({ core, factors }: TuckerParts): Chain => ({
    data: core.data,
    matrices: perMode((mode) => takeRows(factors[mode], picks[mode].rows)),
  });
  const ofA = sampled(a);
  const inverses = picks.map(({ inverse }) => inverse);
  const data = chainOfProduct(ofA, a === b ? ofA : sampled(b), inverses);
  return { core: { shape: perMode((mode) => bases[mode].columns), data }, factors: bases };
}

function normalized(tensor: Tucker): TuckerParts & { norm: number } {
  const { core, factors } = orthonormalParts(tensor);
  const norm = euclideanNorm(core.data) || 1;
  return { core: scaleBlock(core, 1 / norm), factors, norm };
}

/** The entrywise product to a tolerance, with orthonormal factors. The core of the exact product is never formed. */
export function compressedHadamard(a: Tucker, b: Tucker, options: HadamardOptions): Tucker {
  requireSameShape(a.shape, b.shape);
  requireKnownKeys(options, ['tolerance'], 'the options of compressedHadamard');
  const { tolerance } = options;
  requireNonNegative(tolerance, 'tolerance');
  const left = normalized(a);
  const right = a === b ? left : normalized(b);

  // The product's norm is unknown at first. Start from that of evenly spread operands, and repeat if it is less.
  let guess = 1 / Math.sqrt(a.shape[0] * a.shape[1] * a.shape[2]);
  for (let pass = 1; ; pass++) {
    const product = productParts(left, right, (tolerance * guess) / 64);
    const norm = euclideanNorm(product.core.data);
    if (norm >= guess / 2 || pass === 4) {
      const { core, factors } = truncateParts(product, (tolerance * norm) / 2);
      return asTucker({ core: scaleBlock(core, left.norm * right.norm), factors });
    }
    guess = pass < 3 ? norm / 2 : 0;
  }
}
