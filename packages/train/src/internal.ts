// Shared by the @rail packages, which pin this one's exact version. Not public: it may change in any release.
export { coreOfFibres, fibreColumns } from './operator/fibres.js';
export { weightedFibres } from './weighted-fibres.js';
export { rowAt } from './core.js';
export { componentAlong } from './products.js';
export { bestEntry, climb, type Entrywise } from './search.js';
