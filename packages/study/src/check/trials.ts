import type { StepRule } from '@rail/integrator';
import {
  DEFAULT_TOLERANCE,
  LARGEST_RTOL,
  LARGEST_TOLERANCE,
  LEAST_RTOL,
  LEAST_TOLERANCE,
} from '@rail/integrator/internal';
import type { Tuning } from '@rail/model/internal';
import { isForeseen } from '../simulation/errors.js';
import { Simulation } from '../simulation/simulation.js';
import { guardTolerance } from './faint-parts.js';
import type { Grid } from './grids.js';

/** A run that the check makes, to compare with the user's. */
export interface Trial {
  /** Such as "a finer run". */
  readonly label: string;
  readonly simulation: Simulation;
}

/** Work that yields after each step of its trials, so that a caller can show it and cancel it. */
export type Checking<Result> = Generator<Trial, Result, void>;

/** A trial failed, or was given up. */
export class TrialError extends Error {}

/** Any run may do this much work, which takes some ten seconds. */
const FREE_WORK = 3e8;
/** Beyond that, it may cost this many times the user's run. */
const MOST_COST = 30;

/** How many times the run's own work another run may take. */
export const affordableCost = (simulation: Simulation): number =>
  Math.max(MOST_COST, FREE_WORK / simulation.extent.work);

/** Whether the run has taken so long that a finer one, at many times its cost, needs a good reason. */
export const isLongRun = (simulation: Simulation): boolean => simulation.extent.work > FREE_WORK;

const clamp = (value: number, least: number, most: number): number => Math.min(most, Math.max(least, value));

/** rtol is multiplied by the factor. Fixed steps are halved, whatever it is. */
function scaledRule(step: StepRule, factor: number): StepRule {
  if ('rtol' in step) return { rtol: clamp(step.rtol * factor, LEAST_RTOL, LARGEST_RTOL) };
  if ('steps' in step) return { steps: 2 * step.steps };
  return 'dt' in step ? { dt: step.dt / 2 } : { cfl: step.cfl / 2 };
}

/** Makes runs that differ from a finished one in the grid, the steps and the truncation. */
export class Trials {
  private readonly guard?: number;
  private readonly rule: StepRule;

  constructor(private readonly main: Simulation) {
    this.guard = guardTolerance(main);
    this.rule = main.run.options.step as StepRule;
  }

  /** The run's settings on a grid, with the errors of its steps and its truncation times a factor. */
  tuningFor(n: Grid, factor: number): Tuning {
    const step = scaledRule(this.rule, factor);
    // With the same elements, a grid with more points is sure to be the better one.
    return { n, breaks: this.main.attempt.tuning.breaks, step, tolerance: this.toleranceFor(step, factor) };
  }

  /** Throws a TrialError that says why, if the run fails or takes too long. */
  *run(label: string, tuning: Tuning): Checking<Simulation> {
    const { main } = this;
    const mostWork = affordableCost(main) * main.extent.work;
    try {
      const simulation = new Simulation(main.model, main.overrides, { exact: false, tuning });
      yield { label, simulation };
      while (!simulation.isDone) {
        if (simulation.extent.work > mostWork)
          throw new TrialError(`${label} would take over ${MOST_COST} times as long as this one.`);
        simulation.advance();
        yield { label, simulation };
      }
      return simulation;
    } catch (error) {
      throw isForeseen(error) ? new TrialError(`${label} failed. ${error.message}`) : error;
    }
  }

  private toleranceFor(step: StepRule, factor: number): number | undefined {
    const { run, step: last } = this.main;
    const own = run.options.tolerance ?? ('rtol' in step ? undefined : DEFAULT_TOLERANCE);
    if (own === undefined && this.guard === undefined) return undefined;
    // A tolerance that follows rtol gives each step its share of it.
    const following = 'rtol' in step ? step.rtol * clamp(4 / last.steps, 1e-4, 0.1) : Infinity;
    const scaled =
      this.main.settings.tolerance === undefined && 'rtol' in step
        ? Math.min(following, (own ?? Infinity) * Math.max(factor, 0.1))
        : (own as number) * factor;
    const guarded = Math.min(scaled, (this.guard ?? Infinity) * Math.max(1, factor));
    return clamp(guarded, LEAST_TOLERANCE, LARGEST_TOLERANCE);
  }
}
