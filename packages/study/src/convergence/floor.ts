import type { ErrorNorms } from '@rail/integrator';
import type { Overrides } from '@rail/model';
import { isForeseen } from '../simulation/errors.js';
import { ruleOf, withRule } from '../simulation/settings.js';
import { formatNumber, gridText } from '../text/numbers.js';
import { distance } from './distance.js';
import { tolerancesOf, withMorePoints, withShorterSteps, type Level } from './levels.js';
import { NORMS, type Measured, type Solver } from './measure.js';
import type { Plan } from './plan.js';

/** Why the errors of a convergence study have stopped falling as they should. */
export interface Floor {
  readonly cause: 'rounding' | 'tolerance' | 'grid' | 'step' | 'unknown';
  readonly message: string;
}

/** A possible cause, and a run that tests it: the finest level with less of this error. */
interface Trial extends Floor {
  readonly overrides: Overrides;
}

/** An order in time may be this far below the scheme's. */
const ORDER_MARGIN = 0.3;
/** A cause is named if its trial moves the solution by this part of the error. */
const LEAST_CHANGE = 0.25;
/** A relative error below this is rounding. */
const ROUNDING = 1e-12;
const TRIAL_GRID_FACTOR = 1.5;

const FLOOR = 'The errors have reached the floor set by';

/** A spectral grid has no fixed order, so there a floor shows as an order that drops. */
function isOrderTooLow({ refine, schemeOrder }: Plan, measured: readonly Measured[]): boolean {
  return NORMS.some((norm) => {
    const orders = measured.flatMap((level) => level.order?.[norm] ?? []);
    const least = refine === 'time' ? schemeOrder - ORDER_MARGIN : Math.max(1, Math.max(...orders) / 2);
    return (orders.at(-1) ?? Infinity) < least;
  });
}

/** The ratio of a change to the error, in the norm where it is largest. */
function relativeChange(change: ErrorNorms, error: ErrorNorms): number {
  return Math.max(...NORMS.map((norm) => (change[norm] ?? 0) / (error[norm] || Infinity)));
}

function toleranceTrials(level: Level): Trial[] {
  const tolerances = tolerancesOf(level);
  if (!tolerances) return [];
  const { own, tighter } = tolerances;
  const message = `${FLOOR} the truncation tolerance, ${formatNumber(own)}. Tighten it to ${formatNumber(tighter)}.`;
  return [{ cause: 'tolerance', message, overrides: { ...level.overrides, tolerance: tighter } }];
}

function stepTrial(level: Level): Trial {
  const [rule] = ruleOf(level.settings);
  const remedy = rule === 'steps' ? 'Raise steps' : `Lower ${rule}`;
  const message = `${FLOOR} the time step. ${remedy}, or take a scheme of higher order.`;
  return { cause: 'step', message, overrides: withShorterSteps(level, 1) };
}

function gridTrial(level: Level): Trial {
  const [rule, value] = ruleOf(level.settings);
  const finer = withMorePoints(level, TRIAL_GRID_FACTOR);
  // The CFL number grows with n, so that the step stays the same.
  const overrides = rule === 'cfl' ? withRule(finer, rule, value * TRIAL_GRID_FACTOR) : finer;
  return {
    cause: 'grid',
    message: `${FLOOR} the grid, ${gridText(level.settings.n).replaceAll('x', '×')}. Raise n.`,
    overrides,
  };
}

function trialsOf({ refine, reference }: Plan, level: Level): Trial[] {
  const [rule] = ruleOf(level.settings);
  // An error that the reference shares with the levels cancels: that of the grid, or of fixed steps.
  if (reference && (refine === 'time' || rule === 'steps' || rule === 'dt')) return toleranceTrials(level);
  return [...toleranceTrials(level), refine === 'n' ? stepTrial(level) : gridTrial(level)];
}

function unknownFloor({ reference }: Plan): Floor {
  const doubt = reference ? '' : ', or the exact solution may not fit the equation or the box';
  return {
    cause: 'unknown',
    message: `The errors fall more slowly than they should, and trial runs found no floor to blame. The levels may still be too coarse, the data may be rough or stiff${doubt}.`,
  };
}

/** Where the order is too low, repeats the finest level with each error reduced, and names the one that matters. */
export async function findFloor(
  plan: Plan,
  measured: readonly Measured[],
  solve: Solver,
): Promise<Floor | null> {
  const finest = measured.findLast((level) => level.error);
  if (!finest?.error || !finest.result) return null;
  const { solution, summary } = finest.result;
  if (finest.error.l2 <= ROUNDING * summary.norm) return { cause: 'rounding', message: `${FLOOR} rounding.` };
  if (!isOrderTooLow(plan, measured)) return null;
  let floor = unknownFloor(plan);
  let largestChange = LEAST_CHANGE;
  for (const { cause, message, overrides } of trialsOf(plan, finest.level)) {
    const trial = await solve(overrides, `trying the ${cause}`, false).catch((error) => {
      // A trial may be unstable, or gridded data may forbid another n.
      if (isForeseen(error)) return undefined;
      throw error;
    });
    const change = trial ? relativeChange(distance(solution, trial.solution), finest.error) : 0;
    if (change <= largestChange) continue;
    floor = { cause, message };
    largestChange = change;
  }
  return floor;
}
