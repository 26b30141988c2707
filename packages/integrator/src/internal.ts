// Shared by the @rail packages, which pin this one's exact version. Not public: it may change in any release.
export * from './limits.js';
export type { GridRequest } from './problem/on-grid.js';
export { fitsPanels } from './problem/patch.js';
export { asCoefficient } from './problem/role.js';
export { mapFibres } from './train/space/map-cores.js';
export { tuckerOf } from './train/space/tucker-of.js';
