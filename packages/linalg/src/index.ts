export { symmetricEigen, type SymmetricEigen } from './eigen.js';
export { ComputationError, InputError } from './errors.js';
export { FlatMatrix, type MatrixLike } from './matrix.js';
export { multiply, type MultiplyOptions } from './multiply.js';
export { pivotedQr, qr, type PivotedQr, type PivotedQrOptions, type Qr } from './qr.js';
export { schur, type Schur } from './schur.js';
export { cholesky, solveLinear } from './small-solves.js';
export { svd, type Svd } from './svd.js';
export { solveSylvester } from './sylvester.js';
