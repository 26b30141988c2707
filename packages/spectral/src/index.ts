export { ComputationError, InputError } from '@rail/linalg';
export type { Axis, AxisOperator, AxisOptions, Geometry, Wall, WalledAxisOptions } from './axis.js';
export { derivativeMatrix, diffusionMatrix } from './dense-matrices.js';
export { finiteDifferenceAxis, type FiniteDifferenceOptions } from './finite-difference-axis.js';
export { fourierAxis } from './fourier-axis.js';
export { legendreAxis } from './legendre-axis.js';
export { deltaOnAxis, projectOnAxis } from './projection.js';
