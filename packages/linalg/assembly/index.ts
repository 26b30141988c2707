export { filterColumns, transformColumns, usePlan } from './circulant';
export { symmetricEigen } from './eigen';
export { extendBasis, stackCoordinates, weightedSquares } from './extend';
export { gemm, RESERVED_BYTES } from './gemm';
export { formQ, householderQr, pivotedQr, takeUpper } from './householder';
export { squareSvd } from './svd';
export { clear, copy, dot, maxAbs, scale, transpose } from './vector';
