import { FlatMatrix, InputError, qr, type MatrixLike } from '@rail/linalg';
import { euclideanNorm, requireFiniteEntries, takeRows, triangularFactor } from '@rail/linalg/internal';
import { multilinear } from './blocks.js';
import { asDense, DenseTensor, requireStorable, type Block } from './dense.js';
import {
  MODE_NAMES,
  OTHER_MODES,
  perMode,
  requireIndex,
  requireMode,
  requireTriple,
  type Mode,
  type Triple,
} from './modes.js';

/** A Tucker tensor's fields, without its checks. */
export interface TuckerParts {
  readonly core: Block;
  readonly factors: Triple<FlatMatrix>;
}

/** The tensor core ×₀ factors[0] ×₁ factors[1] ×₂ factors[2]. No operation changes one in place. */
export class Tucker {
  readonly core: DenseTensor;
  readonly factors: Triple<FlatMatrix>;

  /** The factors need not be orthonormal. Throws if they do not fit the core, or on NaN or infinity. */
  constructor(core: DenseTensor, factors: Triple<MatrixLike>) {
    if (!(core?.data instanceof Float64Array)) throw new InputError('The core must be a DenseTensor.');
    requireTriple(factors, 'The factors');
    this.core = core;
    this.factors = perMode((mode) => {
      const name = `The ${MODE_NAMES[mode]} factor`;
      const factor = FlatMatrix.from(factors[mode], name);
      if (factor.rows === 0 || factor.columns !== core.shape[mode]) {
        throw new InputError(
          `${name} is ${factor.rows}×${factor.columns}; the core needs ${core.shape[mode]} columns.`,
        );
      }
      requireFiniteEntries(factor, name);
      return factor;
    });
  }

  /** The rank-one tensor weight·x ∘ y ∘ z. */
  static outer(vectors: Triple<ArrayLike<number>>, weight = 1): Tucker {
    requireTriple(vectors, 'The vectors');
    const columns = perMode(
      (mode) => new FlatMatrix(vectors[mode].length, 1, Float64Array.from(vectors[mode])),
    );
    return new Tucker(new DenseTensor([1, 1, 1], Float64Array.of(weight)), columns);
  }

  /** The sizes of the full tensor. */
  get shape(): Triple<number> {
    return perMode((mode) => this.factors[mode].rows);
  }

  /** The sizes of the core. */
  get rank(): Triple<number> {
    return this.core.shape;
  }

  /** One entry. */
  get(i: number, j: number, k: number): number {
    return this.subgrid([[i], [j], [k]]).data[0];
  }

  /** The entries along `mode`, with the other two modes, in order, at `first` and `second`. */
  line(mode: Mode, first: number, second: number): Float64Array {
    requireMode(mode);
    const [lower] = OTHER_MODES[mode];
    return this.subgrid(
      perMode((each) => (each === mode ? undefined : [each === lower ? first : second])),
    ).data.slice();
  }

  /** The plane where `mode` is at `index`. Its rows are the lower remaining mode. */
  slice(mode: Mode, index: number): FlatMatrix {
    requireMode(mode);
    const { shape, data } = this.subgrid(perMode((each) => (each === mode ? [index] : undefined)));
    const [rows, columns] = OTHER_MODES[mode];
    return new FlatMatrix(shape[rows], shape[columns], data);
  }

  /** The entries at these indices of each mode; `undefined` takes a whole mode. */
  subgrid(indices: Triple<ArrayLike<number> | undefined>): DenseTensor {
    requireTriple(indices, 'The indices');
    const { shape } = this;
    const factors = perMode((mode) => {
      const picked = indices[mode];
      if (!picked) return this.factors[mode];
      for (let i = 0; i < picked.length; i++) requireIndex(picked[i], mode, shape);
      return takeRows(this.factors[mode], picked);
    });
    requireStorable(perMode((mode) => factors[mode].rows));
    return asDense(multilinear(this.core, factors));
  }

  /** The full tensor. Throws if it would take over 2 GB. */
  toDense(): DenseTensor {
    return this.subgrid([undefined, undefined, undefined]);
  }

  /** The Frobenius norm, accurate also where terms cancel. */
  norm(): number {
    return euclideanNorm(
      multilinear(
        this.core,
        perMode((mode) => triangularFactor(this.factors[mode])),
      ).data,
    );
  }
}

export function asTucker(parts: TuckerParts): Tucker {
  return parts instanceof Tucker ? parts : new Tucker(asDense(parts.core), parts.factors);
}

export function orthonormalParts({ core, factors }: TuckerParts): TuckerParts {
  const split = perMode((mode) => qr(factors[mode]));
  return {
    core: multilinear(
      core,
      perMode((mode) => split[mode].r),
    ),
    factors: perMode((mode) => split[mode].q),
  };
}

/** The same tensor with orthonormal factors. */
export function orthonormalize(tensor: Tucker): Tucker {
  return asTucker(orthonormalParts(tensor));
}
