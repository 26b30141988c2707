import type { Verdict } from '../simulation/attempt.js';
import type { Simulation } from '../simulation/simulation.js';
import { isGuessAtError, isRoughnessTopic, topicOnAxis } from '../simulation/warnings.js';
import type { Gap } from './gap.js';
import { isGridFixed, roughnessOf } from './grids.js';
import { goalOf } from './signal.js';

/** Two runs share some of their error, as both drop what is fainter than this part of rtol. */
const UNSEEN_PART = 1 / 4;
/** The check compares final states, so a snapshot that is this rough keeps its warning. */
const ROUGH_SNAPSHOT = 1e-3;
const ROUNDING = 1e-14;

export const NO_ESTIMATE: Verdict = { estimatedError: null, outputErrors: null, warnings: [], replaces: [] };

/** The integrator's guesses at the error, which an estimate stands in for. */
function replacedTopics(main: Simulation, hasWarning: boolean): string[] {
  const limit = Math.min(ROUGH_SNAPSHOT, 100 * goalOf(main.settings));
  const inSnapshots = main.extent.snapshotRoughness.flatMap((part, mode) =>
    !hasWarning && part > limit ? [topicOnAxis('resolution', main.step, mode)] : [],
  );
  // The ripples of a grid that is far too coarse reach the edge of any box.
  const hasRipples = hasWarning && Math.max(...roughnessOf(main)) > ROUGH_SNAPSHOT;
  return Object.keys(main.step.state.warnings).filter((topic) => {
    if (isRoughnessTopic(topic)) return !isGridFixed(main) && !inSnapshots.includes(topic);
    return isGuessAtError(topic) || (hasRipples && topic.startsWith('edge-'));
  });
}

export function verdictOf(main: Simulation, error: Gap, warning?: string): Verdict {
  const { step } = main.settings;
  const unseen = 'rtol' in step ? UNSEEN_PART * step.rtol : 0;
  const estimatedError = Math.max(error.field, unseen);
  const values = main.outputs();
  const { firstOutputs } = main.extent;
  // Two runs may agree on one number by chance, so its error is at least a part of what the run has changed it by.
  const outputErrors = Object.entries(error.outputs).map(([name, gap]) => {
    const value = values[name] ?? 0;
    const change = Math.min(Math.abs(value), Math.abs(value - (firstOutputs[name] ?? 0)));
    return [name, gap === null ? null : Math.max(gap, unseen * change, ROUNDING * Math.abs(value))];
  });
  return {
    estimatedError,
    outputErrors: Object.fromEntries(outputErrors),
    warnings: warning ? [warning] : [],
    replaces: replacedTopics(main, warning !== undefined),
  };
}
