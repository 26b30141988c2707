// Shared by the @rail packages, which pin this one's exact version. Not public: it may change in any release.
export { checkDataHeader } from './data-file.js';
export { nearestPoint } from './slice.js';
