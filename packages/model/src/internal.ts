// Shared by the @rail packages, which pin this one's exact version. Not public: it may change in any release.
export { productsIn, type ExplainedTerm, type Seam } from './explanation.js';
export { operationNamed } from './formula/operations.js';
export { lineOf, type Line } from './outputs/line.js';
export { treeOf } from './outputs/output.js';
export {
  COMPARISONS,
  descendants,
  isCondition,
  isPlain,
  NodeTable,
  type NodeOf,
  type OutputNode,
} from './outputs/tree.js';
export { prepareTunedRun, type Tuning } from './prepare-run.js';
export { explanationOf } from './run.js';
export { axisOf as axisOfSnapshot } from './data/from-archive.js';
