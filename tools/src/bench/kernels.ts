import { FlatMatrix, multiply, qr, svd, symmetricEigen } from '@rail/linalg';
import { EigenvalueDecomposition, Matrix, QrDecomposition, SingularValueDecomposition } from 'ml-matrix';
import { microseconds } from './microseconds.js';
import { hasPeers, python } from './processes.js';
import { table, type Page } from './table.js';

const scattered = (rows: number, columns: number): FlatMatrix =>
  FlatMatrix.tabulate(rows, columns, (i, j) => Math.sin((1 + i * i) * (1 + j * j)));

const KERNELS: [string, FlatMatrix, (a: FlatMatrix) => unknown, (a: Matrix) => unknown][] = [
  ['GEMM 100³', scattered(100, 100), (a) => multiply(a, a), (a) => a.mmul(a)],
  ['QR 100×30', scattered(100, 30), qr, (a) => new QrDecomposition(a).orthogonalMatrix],
  ['SVD 30×30', scattered(30, 30), svd, (a) => new SingularValueDecomposition(a)],
  ['symmetric eigen 30×30', scattered(30, 30), symmetricEigen, (a) => new EigenvalueDecomposition(a)],
];

/** The kernels, with their copies in and out, beside ml-matrix and NumPy. */
export function kernels(page: Page): void {
  const numpy: Record<string, number> = hasPeers ? JSON.parse(python('kernels.py')) : {};
  const row = table(page, 'Kernel', 'rail µs', 'ml-matrix µs', 'Over rail', 'NumPy µs');
  for (const [name, input, inRail, inMlMatrix] of KERNELS) {
    const copy = new Matrix(input);
    const [ours, theirs] = [microseconds(() => inRail(input)), microseconds(() => inMlMatrix(copy))];
    row(name, ours, theirs, theirs / ours, numpy[name] ?? '');
  }
}
