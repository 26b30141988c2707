// Shared by the @rail packages, which pin this one's exact version. Not public: it may change in any release.
export { denseOutput, type DenseWeights } from './dense-output.js';
