// A steady state has no steps and no history, so the settings and outputs that need them are refused.
import { ModelError } from './errors.js';
import type { Values } from './formula/formula.js';
import { treeOf } from './outputs/output.js';
import type { Outputs } from './outputs/read-outputs.js';
import type { Settings } from './settings.js';

const REMEDY = 'leave it out, or follow the solution in time instead';

/** Throws if the settings say how to step through time. */
export function requireNoStepping(settings: Settings, values: Values): void {
  const { end, scheme, implicit, saveEvery, save, step, method } = settings;
  const fixedSteps = step && !('rtol' in step.at(values)) ? step : undefined;
  const found = end ?? scheme ?? implicit ?? saveEvery ?? save?.[0] ?? fixedSteps;
  if (found) throw new ModelError(`A steady state takes no steps in time; ${REMEDY}.`, found.place);
  if (method === 'paper')
    throw new ModelError(`The paper's method cannot find a steady state; use the residual method.`);
}

/** The settings that still count for a steady state. */
export function withoutStepping(settings: Settings, values: Values): Settings {
  const { start, step, tolerance, maxRank, conserve, weight, format } = settings;
  return {
    start,
    tolerance,
    maxRank,
    conserve,
    weight,
    format,
    step: step && 'rtol' in step.at(values) ? step : undefined,
  };
}

export function requireNoHistories({ outputs, stop }: Outputs): void {
  if (stop) throw new ModelError(`A steady state has no time to stop at; ${REMEDY}.`, { key: 'time.stop' });
  const found = outputs.find((output) => treeOf(output).hasHistory);
  if (found)
    throw new ModelError(`This is a result over time, which a steady state does not have; ${REMEDY}.`, {
      key: `outputs.${found.name}`,
    });
}
