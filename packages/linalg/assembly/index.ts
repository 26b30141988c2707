export { filterColumns, transformColumns, usePlan } from './circulant';
export { symmetricEigen, symmetrize } from './eigen';
export { extendBasis, stackCoordinates, weightedSquares } from './extend';
export { gemm, RESERVED_BYTES } from './gemm';
export { formQ, householderQr, pivotedQr, takeUpper } from './householder';
export { squareSvd } from './svd';
export {
  axpy,
  clear,
  copy,
  dot,
  maxAbs,
  permute,
  scale,
  timesDiagonal,
  transpose,
  transposeToPlaces,
} from './vector';
export { addColumns, columnDots } from './level2';
export { luFactor, luSolve, luSolveByRows } from './lu';
export { enrich, freeBases, newBases, newBasis, projectMap } from './resident/basis';
export { addToCorner, cornerDot, newBlock, norm } from './resident/block';
export { allocate, mark, release, resetHeap } from './resident/heap';
export { newMap, prependStep } from './resident/map';
export { actOn, addTerm, inLeadingColumns, newSum, newTucker, projectSum } from './resident/project-sum';
export { solveSumStage } from './resident/sum-stage';
export { truncate } from './resident/truncate';
export { transformLines } from './grid-lines';
export { divideBySums, multiplyEntries, multiplyRows, sweepGrid } from './entrywise';
export { addProduct, addUnknown, applyProducts, newSystem, setForm } from './resident/system';
export { gmres } from './resident/gmres';
export { addProbedTerm, newProbing, probedOutside } from './resident/probed-residual';
