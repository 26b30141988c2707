import {
  ComputationError,
  InputError,
  multiply,
  solveLinear,
  type FlatMatrix,
  type MatrixLike,
} from '@rail/linalg';
import { checkedSquare, euclideanNorm, identity, requireKnownKeys } from '@rail/linalg/internal';
import { addToCorner, multilinear, scaleBlock } from './blocks.js';
import { asDense, DenseTensor, type Block } from './dense.js';
import { MODE_NAMES, type Mode, type Triple } from './modes.js';
import { solveBySlices } from './simoncini.js';
import { Tucker } from './tucker.js';

/**
 * The matrices of (M₁ ⊗ A₁ ⊗ H + A₂ ⊗ M ⊗ H + H₃ ⊗ M ⊗ A₃)·vec(X) = vec(B), in Simoncini's names.
 * In `vec`, x varies fastest, so the last factor of each product acts along x.
 */
export interface TensorEquation {
  /** Acts along y. */
  readonly a1: MatrixLike;
  /** Acts along z. */
  readonly a2: MatrixLike;
  /** Acts along x. */
  readonly a3: MatrixLike;
  /** Acts along y, and must be invertible. Default: the identity. */
  readonly m?: MatrixLike;
  /** Acts along x, and must be invertible. Default: the identity. */
  readonly h?: MatrixLike;
  /** Acts along z, and must be invertible. Default: the identity. */
  readonly m1?: MatrixLike;
  /** Acts along z. Default: the identity. */
  readonly h3?: MatrixLike;
}

const LARGEST_BACKWARD_ERROR = 1e-10;

function inverse(matrix: FlatMatrix, name: string): FlatMatrix {
  try {
    return solveLinear(matrix, identity(matrix.rows));
  } catch (cause) {
    if (!(cause instanceof ComputationError)) throw cause;
    throw new ComputationError(`${name} is singular to rounding; give an invertible matrix.`, { cause });
  }
}

/** The solver divides by M, H and M₁, which loses digits where they are ill-conditioned. */
function requireSmallResidual(terms: readonly Triple<FlatMatrix>[], x: Block, rhs: Block): void {
  const residual = scaleBlock(rhs, -1);
  let scale = 0;
  for (const term of terms) {
    addToCorner(residual, 1, multilinear(x, term));
    scale += term.reduce((size, matrix) => (size * euclideanNorm(matrix.data)) / Math.sqrt(matrix.rows), 1);
  }
  if (euclideanNorm(residual.data) <= LARGEST_BACKWARD_ERROR * scale * euclideanNorm(x.data)) return;
  throw new ComputationError(
    'The solution lost its accuracy, because m, h or m1 is nearly singular; give better conditioned matrices.',
  );
}

/**
 * Solves a {@link TensorEquation} by Simoncini's direct method, in O(n⁴) operations for n³ unknowns.
 * The three sizes may differ. Throws a ComputationError if the equation, M, H or M₁ is singular to rounding.
 */
export function solveTensorEquation(equation: TensorEquation, rhs: DenseTensor | Tucker): DenseTensor {
  requireKnownKeys(equation, ['a1', 'a2', 'a3', 'm', 'h', 'm1', 'h3'], 'the tensor equation');
  if (!(rhs instanceof DenseTensor || rhs instanceof Tucker))
    throw new InputError('The right-hand side must be a DenseTensor or a Tucker tensor.');
  const required = (name: keyof TensorEquation, mode: Mode): FlatMatrix => {
    const matrix = checkedSquare(equation[name] as MatrixLike, name);
    const n = rhs.shape[mode];
    if (matrix.rows === n) return matrix;
    throw new InputError(
      `${name} is ${matrix.rows}×${matrix.rows}, but acts along ${MODE_NAMES[mode]}; give ${n}×${n}.`,
    );
  };
  const optional = (name: keyof TensorEquation, mode: Mode): FlatMatrix =>
    equation[name] === undefined ? identity(rhs.shape[mode]) : required(name, mode);
  const [a1, a2, a3] = [required('a1', 1), required('a2', 2), required('a3', 0)];
  const [m, h, m1, h3] = [optional('m', 1), optional('h', 0), optional('m1', 2), optional('h3', 2)];

  const b = rhs instanceof Tucker ? rhs.toDense() : new DenseTensor(rhs.shape, rhs.data);
  const divide = (name: 'h' | 'm' | 'm1', by: FlatMatrix): FlatMatrix =>
    equation[name] === undefined ? by : inverse(by, name);
  const inverses = [divide('h', h), divide('m', m), divide('m1', m1)] as const;
  const isKroneckerSum = h3.data.every((entry, i) => entry === m1.data[i]);
  const x = solveBySlices(
    [multiply(inverses[0], a3), multiply(inverses[1], a1), multiply(inverses[2], a2)],
    multilinear(b, inverses),
    isKroneckerSum ? undefined : multiply(inverses[2], h3),
  );
  requireSmallResidual(
    [
      [h, a1, m1],
      [h, m, a2],
      [a3, m, h3],
    ],
    x,
    b,
  );
  return asDense(x);
}
