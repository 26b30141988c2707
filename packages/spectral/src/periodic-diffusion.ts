import { ComputationError, FlatMatrix } from '@rail/linalg';
import { asColumn, columnRange, dot, euclideanNorm, scaleRows, type Fft } from '@rail/linalg/internal';
import type { AxisOperator } from './axis.js';
import { Banded } from './banded.js';
import { symbolOf } from './symbol.js';

type Apply = (x: Float64Array) => Float64Array;

/** A diffusion coefficient at the cells' upper faces. */
export interface FaceCoefficient {
  readonly onFaces: Float64Array;
  /** Whether a thin layer makes the solution jump. */
  readonly hasBarrier: boolean;
}

const MOST_ITERATIONS = 5000;
const REDUCTION = 1e-12;

/** The inverse of shift·I − gamma·F for second-order differences, which is close to the spectral one at any n. */
function differencePreconditioner(onFaces: Float64Array, scale: number, shift: number): Apply {
  const n = onFaces.length;
  const chain = new Banded(n, 1);
  for (let j = 0; j + 1 < n; j++) {
    for (const row of [j, j + 1])
      for (const column of [j, j + 1]) chain.add(row, column, row === column ? -onFaces[j] : onFaces[j]);
  }
  const solveChain = chain.shiftedSolver(scale, shift);
  // The face that closes the ring is a change of rank one (Sherman-Morrison).
  const link = new Float64Array(n);
  [link[0], link[n - 1]] = [1, -1];
  solveChain(link);
  const closing = scale * onFaces[n - 1];
  const gain = closing / (1 + closing * (link[0] - link[n - 1]));
  return (x) => {
    const y = x.slice();
    solveChain(y);
    const weight = gain * (y[0] - y[n - 1]);
    for (let i = 0; i < n; i++) y[i] -= weight * link[i];
    return y;
  };
}

function conjugateGradients(apply: Apply, precondition: Apply, rhs: Float64Array): Float64Array {
  const unit = euclideanNorm(rhs);
  const x = new Float64Array(rhs.length);
  if (unit === 0) return x;
  const residual = rhs.map((value) => value / unit);
  const direction = precondition(residual);
  let size = dot(residual, direction);
  const goal = REDUCTION ** 2 * size;
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const image = apply(direction);
    const length = size / dot(direction, image);
    for (let i = 0; i < x.length; i++) {
      x[i] += unit * length * direction[i];
      residual[i] -= length * image[i];
    }
    const next = precondition(residual);
    const previous = size;
    if ((size = dot(residual, next)) <= goal) return x;
    for (let i = 0; i < x.length; i++) direction[i] = next[i] + (size / previous) * direction[i];
  }
  throw new ComputationError(
    'A solve with varying diffusion did not converge; smooth the coefficient, or shorten the step.',
  );
}

/**
 * −Sᵀ·diag(d)·S, where S is the spectral derivative at the cells' upper faces, which keeps the Nyquist mode.
 * That would ring at a barrier and leak through it, so S is then the difference of neighbours.
 */
export function periodicDiffusion(
  fft: Fft,
  { onFaces, hasBarrier }: FaceCoefficient,
  cell: number,
): AxisOperator {
  const n = onFaces.length;
  const staggered = (side: number): Float64Array =>
    symbolOf(n, (mode) => {
      const angle = (Math.PI * mode) / n;
      const k = (2 * (hasBarrier ? Math.sin(angle) : angle)) / cell;
      return [-side * k * Math.sin(angle), 2 * mode === n ? 0 : k * Math.cos(angle)];
    });
  const [toFaces, toCentres] = [staggered(1), staggered(-1)];
  const apply = (columns: FlatMatrix): FlatMatrix =>
    fft.multiply(toCentres, scaleRows(fft.multiply(toFaces, columns), onFaces));
  return {
    isSymmetric: true,
    isDissipative: true,
    apply,
    solve(gamma, shifts, columns) {
      const result = new FlatMatrix(n, columns.columns);
      for (let j = 0; j < columns.columns; j++) {
        const shifted: Apply = (x) =>
          apply(asColumn(x)).data.map((value, i) => shifts[j] * x[i] - gamma * value);
        const precondition = differencePreconditioner(onFaces, gamma / cell ** 2, shifts[j]);
        result.data.set(
          conjugateGradients(shifted, precondition, columnRange(columns, j, j + 1).data),
          j * n,
        );
      }
      return result;
    },
  };
}
