// Shared by the @rail packages, which pin this one's exact version. Not public: it may change in any release.
export * from './allocate.js';
export * from './blocks.js';
export * from './checks.js';
export * from './extend-basis.js';
export * from './fft.js';
export { requireFiniteEntries, requireSquare } from './matrix.js';
export { project, subtractProduct } from './multiply.js';
export * from './product-chain.js';
export { leadingColumns, triangularFactor } from './qr.js';
export * from './random.js';
export { checkedSquare, solveSylvesterSchur } from './sylvester.js';
export * from './triangular-sylvester.js';
export * from './unfolding.js';
