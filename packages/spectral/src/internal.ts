// Shared by the @rail packages, which pin this one's exact version. Not public: it may change in any release.
export { outgrownStep } from './banded.js';
export { addMatrix } from './dense-operators.js';
export { unknownPoints } from './unknown-points.js';
export { MOST_DENSE_POINTS, MOST_POINTS } from './checks.js';
export type { AxisMap } from './basis.js';
export { areaAt } from './geometry.js';
export { coefficientOnAxis } from './projection.js';
export { wallFactors, weakDiffusion, weakDivergence, weakGradient, weakProduct } from './weak-forms.js';
export { facesOfCells, fineRule, type FineRule } from './fine-rule.js';
