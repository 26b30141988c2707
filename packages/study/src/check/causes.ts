// Which setting an error comes from, and what value would mend it.
import type { StepRule } from '@rail/integrator';
import { LEAST_RTOL, LEAST_TOLERANCE } from '@rail/integrator/internal';
import type { Tuning } from '@rail/model/internal';
import { ruleOf } from '../simulation/settings.js';
import type { Simulation } from '../simulation/simulation.js';
import { gapBetween, sizeOf } from './gap.js';
import { COARSER, roughnessOf } from './grids.js';
import { goalOf } from './signal.js';
import type { Checking, Trials } from './trials.js';

/** The parts of a run's relative error. */
export interface Causes {
  readonly grid: number;
  /** The factor on each axis's points that would bring the grid's part below the goal. */
  readonly refinement: readonly number[];
  /** With the truncation's part, unless the user gave its tolerance. */
  readonly steps: number;
  /** Of a tolerance that the user gave. */
  readonly truncation: number;
}

/** The runs that the check has made so far. */
export interface Compared {
  readonly main: Simulation;
  readonly coarser?: Simulation;
  readonly finer: Simulation;
}

export const TIGHTER = 1 / 10;
/** A finer run has an error of its own, so the difference from it understates the error. */
export const FINER_FACTOR = 1.3;
/** A mended setting aims this far below the goal, since the rate of convergence is only estimated. */
const MARGIN = 0.3;
/** More axes than these are told apart by their roughness alone, since a run for each would multiply the cost. */
const MOST_AXIS_TRIALS = 3;
const GRID_ORDERS = { least: 1, most: 12, unknown: 2 };

/** The order in 1/n at which the grid's error fell from the coarser run to this one. */
function gridOrder({ coarser, finer }: Compared, error: number): number {
  if (!coarser) return GRID_ORDERS.unknown;
  const fall = sizeOf(gapBetween(coarser, finer, FINER_FACTOR)) / error;
  return Math.min(GRID_ORDERS.most, Math.max(GRID_ORDERS.least, Math.log(fall) / -Math.log(COARSER) || 0));
}

/** The grid's error along each axis. Roughness shows it if it is large enough, and else each axis is refined alone. */
function* axisErrors(
  trials: Trials,
  tight: Simulation,
  finer: Simulation,
  error: number,
): Checking<readonly number[]> {
  const { n } = tight.settings;
  const modes = [...n.keys()].filter((mode) => finer.settings.n[mode] !== n[mode]);
  const roughness = roughnessOf(tight);
  const roughest = Math.max(...roughness);
  if (modes.length > 1 && (roughest >= error || (modes.length > MOST_AXIS_TRIALS && roughest > 0)))
    return n.map((_, mode) => (error * roughness[mode]) / roughest);
  const errors = n.map((_, mode) => (modes.includes(mode) ? error : 0));
  if (modes.length === 1 || modes.length > MOST_AXIS_TRIALS || !tight.settings.autoN) return errors;
  const found = [...errors];
  for (const mode of modes) {
    const tuning = trials.tuningFor(n.with(mode, finer.settings.n[mode]), TIGHTER);
    found[mode] = sizeOf(
      gapBetween(tight, yield* trials.run('a run with one finer axis', tuning), FINER_FACTOR),
    );
  }
  const largest = Math.max(...found);
  return largest > 0 ? n.map((_, mode) => (error * found[mode]) / largest) : errors;
}

/** Splits the error by further runs, each of which changes one setting. */
export function* findCauses(trials: Trials, compared: Compared): Checking<Causes> {
  const { main, finer } = compared;
  const { n, tolerance, step } = main.settings;
  const goal = goalOf(main.settings);
  const tuning = trials.tuningFor(n, TIGHTER);
  const hasSameGrid = String(finer.settings.n) === String(n);
  const tight = hasSameGrid ? finer : yield* trials.run('a run with tighter tolerances', tuning);
  const grid = sizeOf(gapBetween(tight, finer, FINER_FACTOR));
  let steps = sizeOf(gapBetween(main, tight, FINER_FACTOR));
  let truncation = 0;
  if ((tolerance !== undefined || !('rtol' in step)) && steps > goal) {
    const truncated = yield* trials.run('a run with a tighter truncation', {
      ...tuning,
      step: main.run.options.step,
    });
    truncation = sizeOf(gapBetween(main, truncated, FINER_FACTOR));
    steps = sizeOf(gapBetween(truncated, tight, FINER_FACTOR));
  }
  const errors = grid > goal / 2 ? yield* axisErrors(trials, tight, finer, grid) : n.map(() => 0);
  const order = gridOrder(compared, grid);
  const refinement = n.map((_, mode) => Math.max(1, (errors[mode] / (MARGIN * goal)) ** (1 / order)));
  return { grid, refinement, steps, truncation };
}

/** The order of the steps' error. */
export const orderOf = (simulation: Simulation): number => simulation.run.options.scheme?.order ?? 4;

/** The factor on a setting's error that would bring it below the goal. */
export const mendingFactor = (main: Simulation, error: number): number =>
  (MARGIN * goalOf(main.settings)) / error;

/** The step rule that would mend this error of the steps. */
export function mendedRule(main: Simulation, error: number): StepRule {
  const [rule, value] = ruleOf({ step: main.run.options.step as StepRule });
  const factor = mendingFactor(main, error);
  if (rule === 'rtol') return { rtol: Math.max(LEAST_RTOL, Number((value * factor).toPrecision(1))) };
  const shorter = factor ** (1 / orderOf(main));
  if (rule === 'steps') return { steps: Math.ceil(value / shorter) };
  return { [rule]: Number((value * shorter).toPrecision(2)) } as StepRule;
}

/** The tolerance that would mend this error of the truncation. `tight` is one that keeps the faint parts. */
export function mendedTolerance(main: Simulation, error: number, tight: Tuning): number {
  const tolerance = (tight.tolerance as number) * Math.min(1, mendingFactor(main, error) / TIGHTER);
  return Math.max(LEAST_TOLERANCE, Number(tolerance.toPrecision(1)));
}
