import { prepareRun, type Model, type Overrides } from '@rail/model';
import { runModel } from '../run/run-model.js';
import type { Simulation } from '../simulation/simulation.js';
import type { Watch } from '../run/watch.js';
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

/** Where n is left to rail, one run chooses it, so that the levels differ only in what is refined. */
async function chosenGrid(
  model: Model,
  overrides: Overrides,
  { levels, signal, onStep }: ConvergeOptions,
): Promise<Overrides['n']> {
  const listed: readonly Overrides[] = Array.isArray(levels) ? levels : [];
  if (listed.some(({ n }) => n !== undefined) || !prepareRun(model, overrides).settings.autoN)
    return undefined;
  const watch: Watch = { signal, onStep: (simulation) => onStep?.(simulation, 'choosing n') };
  return (await runModel(model, overrides, { ...watch, exact: false, check: false })).summary.n;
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
  const plan = planLevels(model, overrides, options, await chosenGrid(model, overrides, options));
  const solve: Solver = (ofRun, label, exact) =>
    runModel(model, ofRun, {
      exact,
      check: false,
      signal,
      onStep: (simulation) => onStep?.(simulation, label),
    });
  const { measured, reference } = await measure(plan, solve);
  const table = tableOf(model.name, plan, measured, reference);
  onLevels?.(table);
  return { ...table, floor: await findFloor(plan, measured, solve) };
}
