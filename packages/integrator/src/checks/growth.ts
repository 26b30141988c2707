// An unstable step shows as a norm that grows faster than the equation makes it grow.
import { ComputationError } from '@rail/linalg';
import { rounded } from '../errors.js';
import type { Advance } from '../time/advance.js';
import { withWarnings, type Progress } from '../time/progress.js';
import type { Run } from '../time/run.js';

const WARN_FROM = Math.log(1.01);
const STOP_FROM = Math.log(4);
const LARGEST_NORM = 1e290;
/** A field whose norm gains this factor in a step is still rising from nothing. */
const RISING = 2;
/** The rate of growth is known at the stages only, so twice as much growth counts as explained. */
const SLACK = 2;

/** The norm of one field's explicit terms at u = 0: what a reaction or an inflow adds whatever the solution is. */
export type Supply = (row: number, time: number) => number;

/** The logarithm of the unexplained growth after a step, in the field that has most. Decay reduces it again. */
function unexplainedGrowth<State>(
  { format, dynamics, scales, settings }: Run<State>,
  supply: Supply,
  before: Progress<State>,
  { progress, outcome }: Advance<State>,
): number {
  const { size } = progress;
  const earlier = format.norms(before.solution);
  // A field that is far below what its data will bring has not been solved to its own size.
  const coming = settings.rtol ? scales?.coming(before.time) : undefined;
  const growths = format.norms(outcome.solution).map((norm, row) => {
    if (!(norm < LARGEST_NORM)) return Infinity;
    if (!dynamics.evolves[row] || norm < (coming?.[row] ?? 0)) return 0;
    // The error estimate has vouched for a field that is fed from next to nothing.
    if (settings.rtol && scales?.startsBlank[row] && norm > RISING * earlier[row]) return 0;
    let explained = earlier[row] + SLACK * size * outcome.growthRates[row];
    if (norm > explained)
      explained += SLACK * size * Math.max(supply(row, before.time), supply(row, before.time + size));
    return explained > 0 ? Math.max(0, before.unexplainedGrowth + Math.log(norm / explained)) : 0;
  });
  return Math.max(...growths);
}

function remedy<State>(
  { dynamics, settings }: Run<State>,
  { solution, time }: Progress<State>,
  size: number,
): string {
  const cfl = size / dynamics.cflStep(solution, time)([time]);
  const cause = cfl > 0 ? `the explicit terms (the CFL number is ${rounded(cfl, 2)})` : 'the explicit terms';
  const { step } = settings;
  if ('rtol' in step) return 'Check that the equation has a bounded solution; if it has, tighten rtol.';
  const advice =
    'cfl' in step ? 'Lower cfl, choose the step by rtol' : 'Shorten it, choose it by cfl or rtol';
  return `Likely the step is too long for ${cause}. ${advice}, or use a scheme of higher order.`;
}

/** The progress after a step, with its unexplained growth and any warning. Throws if the step blew up. */
export function reviewGrowth<State>(
  run: Run<State>,
  supply: Supply,
  before: Progress<State>,
  step: Advance<State>,
): Progress<State> {
  const growth = unexplainedGrowth(run, supply, before, step);
  const after = { ...step.progress, unexplainedGrowth: growth };
  const { size, time } = after;
  if (growth > STOP_FROM) {
    const amount =
      growth < Infinity
        ? `${rounded(Math.exp(growth), 2)} times more than the equation allows`
        : 'without bound';
    throw new ComputationError(`The solution blew up: its norm grew ${amount}. ${remedy(run, before, size)}`);
  }
  // With rtol, the growth is within the error that was asked for.
  if (growth <= WARN_FROM || 'growth' in before.warnings || run.settings.rtol) return after;
  return withWarnings(after, {
    growth: `By t = ${rounded(time)} the time stepping has added over 1% to the norm, and may be unstable. ${remedy(run, before, size)}`,
  });
}
