// Shared by the @rail packages, which pin this one's exact version. Not public: it may change in any release.
export * from './blocks.js';
export { cappedCross, type CrossSettings } from './cross.js';
export { asDense, type Block } from './dense.js';
export { productParts } from './hadamard.js';
export { countKept, cutBlock, truncateBlock, truncateParts } from './hosvd.js';
export { contract } from './inner-product.js';
export * from './modes.js';
export * from './sampler.js';
export * from './sampling.js';
export { solveKroneckerSum } from './simoncini.js';
export { sumParts } from './sum.js';
export { asTucker, orthonormalParts, type TuckerParts } from './tucker.js';
export { unfoldBlock } from './unfold.js';
