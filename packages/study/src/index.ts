export { ComputationError, InputError } from '@rail/linalg';
export { converge, type ConvergeOptions } from './convergence/converge.js';
export type { Floor } from './convergence/floor.js';
export type { Refinement } from './convergence/levels.js';
export type { Orders } from './convergence/measure.js';
export type { LevelOptions } from './convergence/plan.js';
export { formatConvergence } from './convergence/table-text.js';
export type { ConvergenceLevel, ConvergenceTable, OutputConvergence } from './convergence/table.js';
export { explain } from './explain/explain.js';
export { formatExplanation } from './explain/explanation-text.js';
export type {
  AxisExplanation,
  Explanation,
  FieldExplanation,
  TermExplanation,
  WallExplanation,
} from './explain/explanation.js';
export type { Histories, History } from './run/histories.js';
export type { OutputState, Profile } from './outputs/tracker.js';
export { peakOf } from './peak.js';
export { runModel, type RunOptions, type RunResult } from './run/run-model.js';
export type { Trial } from './check/trials.js';
export { firmWarnings, stagesOf, type Stage } from './run/stages.js';
export { runToEnd, type Watch } from './run/watch.js';
export { conservedMoments, type KineticMoment } from './simulation/conserved.js';
export type { Tally } from './simulation/course.js';
export type { Drift } from './simulation/drift.js';
export type { Settings } from './simulation/settings.js';
export { Simulation, type SimulationOptions, type SimulationState } from './simulation/simulation.js';
export { formatSummary } from './simulation/summary-text.js';
export type { FieldSummary, Summary } from './simulation/summary.js';
export { isOnTrain, type AnySolution, type AnyStep } from './solution/any-solution.js';
export { momentsOf, type Moments } from './solution/moments.js';
export { snapshotsOf, viewOfSnapshot, type SnapshotView } from './solution/snapshots.js';
export { viewOf, type Coordinates } from './solution/view.js';
export { sweep, type SweepLists, type SweepOptions, type SweepResult, type SweepRun } from './sweep/sweep.js';
export { formatBytes, formatNumber, withError } from './text/numbers.js';
export { peakOfSnapshot } from './views/stored-field.js';
