// Shared with the command line, which pins this package's exact version. Not public: it may change in any release.
export { LevelOrderError } from './convergence/plan.js';
export * from './run/diagnostics.js';
export * from './run/error-samples.js';
export { HistoryRecorder } from './run/histories.js';
export * from './simulation/settings.js';
export { outputRows, summaryRows, withOutputs } from './simulation/summary-text.js';
export { SUMMARY_VERSION } from './simulation/summary.js';
export { isCheckedByDefault } from './run/stages.js';
export { abortCheck, runToEnd } from './run/watch.js';
export * from './sweep/combinations.js';
export * from './sweep/plan.js';
export * from './sweep/table.js';
export { aligned, distinctHeadings } from './text/columns.js';
export { counted, withError } from './text/numbers.js';
