// An unstable step shows as a norm that grows faster than the equation makes it grow.
import { ComputationError } from '@rail/linalg';
import { rounded } from './errors.js';
import type { Progress } from './progress.js';
import type { Run } from './run.js';
import type { Speeds } from './speeds.js';
import type { Outcome } from './step-work.js';
import { normOf, total } from './term.js';

const WARN_FROM = Math.log(1.01);
const STOP_FROM = Math.log(4);
const LARGEST_NORM = 1e150;
/** The rate is known at the stages only, so twice as much growth is put down to it. */
const SLACK = 2;

/** The norm of the explicit terms at u = 0: what a reaction or an inflow adds whatever the solution is. */
function drive({ equation, rankCap }: Run, time: number): number {
  if (!equation.problem.reaction && equation.faces.length === 0) return 0;
  try {
    const terms = equation.explicit(equation.zero(), time, {
      budget: 0,
      tolerance: 1e-2,
      cap: rankCap,
    });
    return terms.length ? normOf(total(terms)) : 0;
  } catch (error) {
    // A term such as u·log(u) need not be defined at zero.
    if (error instanceof ComputationError) return 0;
    throw error;
  }
}

/** The logarithm of the unexplained growth after a step. Decay pays it off. */
export function excessAfter(run: Run, before: Progress, size: number, outcome: Outcome): number {
  const norm = normOf(outcome.solution);
  if (!(norm < LARGEST_NORM)) return Infinity;
  let explained = normOf(before.solution) + SLACK * size * outcome.production;
  if (norm > explained)
    explained += SLACK * size * Math.max(drive(run, before.time), drive(run, before.time + size));
  return explained > 0 ? Math.max(0, before.excess + Math.log(norm / explained)) : 0;
}

function remedy(speeds: Speeds, { solution, time }: Progress, size: number): string {
  const cfl = size / speeds.unitStep(solution, [time]);
  const cause = cfl > 0 ? `the explicit terms (the CFL number is ${rounded(cfl, 2)})` : 'the explicit terms';
  return `Likely the step is too long for ${cause}. Shorten it, choose it by cfl or rtol, or use a scheme of higher order.`;
}

/** Throws if the step from `before` blew up, and otherwise returns the warnings that it deserves. */
export function reviewGrowth(
  run: Run,
  speeds: Speeds,
  before: Progress,
  after: Progress,
): Record<string, string> {
  const { excess, size, time } = after;
  if (excess > STOP_FROM) {
    const growth =
      excess < Infinity
        ? `${rounded(Math.exp(excess), 2)} times more than the equation allows`
        : 'without bound';
    throw new ComputationError(
      `The solution blew up: its norm grew ${growth}. ${remedy(speeds, before, size)}`,
    );
  }
  // With rtol, the growth is within the error that was asked for.
  if (excess <= WARN_FROM || 'growth' in before.warnings || 'rtol' in run.settings.step) return {};
  return {
    growth: `By t = ${rounded(time)} the time stepping has added over 1% to the norm, and may be unstable. ${remedy(speeds, before, size)}`,
  };
}
