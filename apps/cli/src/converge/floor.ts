import type { ErrorNorms } from '@rail/integrator';
import type { Overrides } from '@rail/model';
import { kindOf } from '../errors.js';
import { ruleOf, withRule } from '../solving/settings.js';
import { short } from '../terminal/text.js';
import { distance } from './distance.js';
import { tolerancesOf, withMorePoints, withShorterSteps, type Study } from './levels.js';
import { NORMS, type Measured, type Solver } from './measure.js';

/** Why the errors of a study have stopped falling as they should. */
export interface Floor {
  readonly cause: 'rounding' | 'tolerance' | 'grid' | 'step' | 'unknown';
  readonly message: string;
}

interface Suspect extends Floor {
  /** The finest level, with less of this error. */
  readonly overrides: Overrides;
}

/** An order this far below the scheme's is a shortfall. */
const SHORTFALL = 0.3;
/** A suspect is to blame if removing it moves the solution by this part of the error. */
const BLAME = 0.25;
const ROUNDING = 1e-12;
const MORE_POINTS = 1.5;

/** A spectral grid has no fixed order, so there a floor shows as an order that drops. */
function isSuspicious({ refine, order }: Study, measured: readonly Measured[]): boolean {
  return NORMS.some((norm) => {
    const orders = measured.flatMap((level) => level.order?.[norm] ?? []);
    const least = refine === 'time' ? order - SHORTFALL : Math.max(1, Math.max(...orders) / 2);
    return (orders.at(-1) ?? Infinity) < least;
  });
}

/** The largest part of the error that a change is, in any norm. */
function partOf(change: ErrorNorms, error: ErrorNorms): number {
  return Math.max(...NORMS.map((norm) => (change[norm] ?? 0) / (error[norm] || Infinity)));
}

function suspectsOf({ refine, reference }: Study, { level }: Measured): Suspect[] {
  const { settings, overrides } = level;
  const [rule, value] = ruleOf(settings);
  const tolerances = tolerancesOf(level);
  const suspects: Suspect[] = [];
  if (tolerances) {
    const { own, tighter } = tolerances;
    suspects.push({
      cause: 'tolerance',
      message: `the truncation tolerance, ${short(own)}. Tighten it, as in --tol ${short(tighter)}.`,
      overrides: { ...overrides, tolerance: tighter },
    });
  }
  // What a finer run shares with the levels drops out of their errors: the grid, or fixed steps.
  if (reference && (refine === 'time' || rule === 'steps' || rule === 'dt')) return suspects;
  if (refine === 'n') {
    const remedy = rule === 'steps' ? 'Raise --steps' : `Lower --${rule}`;
    const message = `the time step. ${remedy}, or take a scheme of higher order.`;
    return [...suspects, { cause: 'step', message, overrides: withShorterSteps(level, 1) }];
  }
  const finer = withMorePoints(level, MORE_POINTS);
  const message = `the grid, ${settings.n.join('×')}. Raise --n.`;
  return [
    ...suspects,
    {
      cause: 'grid',
      message,
      overrides: rule === 'cfl' ? withRule(finer, rule, value * MORE_POINTS) : finer,
    },
  ];
}

/** Where the order falls short, finds the cause by trial: it repeats the finest level without each suspect. */
export async function findFloor(
  study: Study,
  measured: readonly Measured[],
  solve: Solver,
): Promise<Floor | null> {
  const finest = measured.findLast((level) => level.error);
  if (!finest?.error || !finest.result) return null;
  const { solution, summary } = finest.result;
  const floor = 'The errors have reached the floor set by';
  if (finest.error.l2 <= ROUNDING * summary.norm) return { cause: 'rounding', message: `${floor} rounding.` };
  if (!isSuspicious(study, measured)) return null;
  let blamed: { suspect?: Suspect; change: number } = { change: BLAME };
  for (const suspect of suspectsOf(study, finest)) {
    const trial = await solve(suspect.overrides, `trying the ${suspect.cause}`, false).catch((error) => {
      // A trial may be unstable, or gridded data may forbid another n.
      if (kindOf(error) === 'input' || kindOf(error) === 'computation') return undefined;
      throw error;
    });
    const change = trial ? partOf(distance(solution, trial.solution), finest.error) : 0;
    if (change > blamed.change) blamed = { suspect, change };
  }
  if (blamed.suspect) return { cause: blamed.suspect.cause, message: `${floor} ${blamed.suspect.message}` };
  const doubt = study.reference ? '' : ', or the exact solution may not fit the equation or the box';
  return {
    cause: 'unknown',
    message: `The errors fall more slowly than they should, and trial runs found no floor to blame. The levels may still be too coarse, the data may be rough or stiff${doubt}.`,
  };
}
