import type { Model, Overrides } from '@rail/model';
import { runModel } from '../run/run-model.js';
import type { Simulation } from '../simulation/simulation.js';
import type { Watch } from '../simulation/watch.js';
import { findFloor } from './floor.js';
import { measure, type Solver } from './measure.js';
import { planLevels, type LevelOptions } from './plan.js';
import { tableOf, type ConvergenceTable } from './table.js';

export interface ConvergeOptions extends LevelOptions, Pick<Watch, 'signal'> {
  /** Called at the start of each run, and after each step. The label is such as "level 2 of 4". */
  onStep?(simulation: Simulation, label: string): void;
  /** Called with the table once the levels have run, before any trial runs look for a floor. */
  onLevels?(table: ConvergenceTable): void;
}

/**
 * Runs a model at finer and finer levels, and measures the errors, the outputs and their observed orders.
 * A level that fails is marked in the table. Rejects on bad input, and if the reference run fails.
 */
export async function converge(
  model: Model,
  overrides: Overrides = {},
  options: ConvergeOptions = {},
): Promise<ConvergenceTable> {
  const { signal, onStep, onLevels } = options;
  const plan = planLevels(model, overrides, options);
  const solve: Solver = (ofRun, label, exact) =>
    runModel(model, ofRun, { exact, signal, onStep: (simulation) => onStep?.(simulation, label) });
  const { measured, reference } = await measure(plan, solve);
  const table = tableOf(model.name, plan, measured, reference);
  onLevels?.(table);
  return { ...table, floor: await findFloor(plan, measured, solve) };
}
