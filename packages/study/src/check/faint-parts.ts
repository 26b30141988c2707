// Two runs can truncate the same faint part, and then agree. It matters if the rest decays, or if it grows.
import { integrate, type Reaction, type Solution } from '@rail/integrator';
import { LEAST_TOLERANCE } from '@rail/integrator/internal';
import { isTrainRun, type AnyRun } from '@rail/model';
import { perMode } from '@rail/tensor/internal';
import { Simulation } from '../simulation/simulation.js';
import type { AnyStep } from '../solution/any-solution.js';
import { goalOf, signalSizes } from './signal.js';

/** Up to this amplification, what truncation drops stays within a few times rtol. */
const HARMLESS_AMPLIFICATION = 30;
/** Growth saturates, so its bound is far too large in long runs, and ranks would pay for it. */
const LARGEST_GROWTH = 1e6;
const SAMPLES_PER_AXIS = 7;

/** A train has its reaction among its terms. */
const reactionOf = (problem: AnyRun['problem']): Reaction | undefined =>
  'format' in problem ? undefined : problem.reaction;

/** The largest ∂reaction/∂u at some points of a solution. */
function largestRate(reaction: Reaction, solution: Solution, time: number): number {
  const indices = perMode((mode) => {
    const { n } = solution.axes[mode];
    const count = Math.min(n, SAMPLES_PER_AXIS);
    return Array.from({ length: count }, (_, k) => Math.floor(((k + 0.5) * n) / count));
  });
  const values = solution.subgrid(indices);
  const change = 1e-6 * (values.norm() || 1);
  const [xs, ys, zs] = perMode((mode) => indices[mode].map((index) => solution.axes[mode].points[index]));
  const rates = xs.flatMap((x, i) =>
    ys.flatMap((y, j) =>
      zs.map((z, k) => {
        const u = values.get(i, j, k);
        return (reaction(u + change, x, y, z, time) - reaction(u, x, y, z, time)) / change;
      }),
    ),
  );
  return Math.max(0, ...rates.filter(Number.isFinite));
}

/** Whether a term that `largestRate` does not see can make something grow. Diffusion in a field's own slope cannot. */
function hasOtherGrowth(problem: AnyRun['problem']): boolean {
  const { name = 'u', terms = [], coupled = [], capacity, reactionRate } = problem;
  if (coupled.length > 0 || (capacity !== undefined && !!(reactionOf(problem) ?? reactionRate))) return true;
  return terms.some(
    ({ divergence, operands = [] }) =>
      !divergence && operands.some(({ field = name, derivative }) => field !== name || !derivative),
  );
}

/** The ranks of the fields' initial data. No field is solved for, since that may not reach so fine a tolerance. */
function initialRanks({ run, settings: { start } }: Simulation, tolerance: number): string {
  const options = { start, end: start, step: { steps: 1 }, tolerance };
  const starts = isTrainRun(run)
    ? [run.problem, ...(run.problem.coupled ?? [])].map(({ axes, initial }) =>
        integrate({ format: 'train', axisNames: run.problem.axisNames, axes, initial }, options),
      )
    : [run.problem, ...(run.problem.coupled ?? [])].map(({ axes, initial }) =>
        integrate({ axes, initial }, options),
      );
  return String(starts.map(([first]) => first.rank));
}

/** A bound on how much the reactions can make a faint part of the data grow. */
function growthOf(main: Simulation): number {
  const { model, overrides, attempt, settings, step } = main;
  const { reactionRate = 0, source = 0 } = main.run.problem;
  const reaction = reactionOf(main.run.problem);
  const isUnbounded = hasOtherGrowth(main.run.problem);
  if (settings.steady || (!reaction && reactionRate === 0 && !isUnbounded)) return 1;
  const startWith = (tolerance: number): AnyStep =>
    new Simulation(model, overrides, { exact: false, tuning: { ...attempt.tuning, tolerance } }).step;
  const goal = goalOf(settings);
  const coarse = Math.min(0.5, 100 * goal);
  const start = startWith(coarse);
  const rates = reaction
    ? [start, step].map(({ solution, time }) => largestRate(reaction, solution as Solution, time))
    : [0];
  const linearRate = typeof reactionRate === 'number' && !isUnbounded ? reactionRate : Infinity;
  const exponent = (Math.max(...rates) + linearRate) * (step.time - settings.start) || 0;
  const growth = Math.min(LARGEST_GROWTH, Math.exp(Math.max(0, exponent)));
  if (growth <= HARMLESS_AMPLIFICATION || (typeof source !== 'number' && !isUnbounded)) return growth;
  // Parts that arise later are cut differently in each run, so only those of the data can go unseen.
  const fine = Math.max(100 * LEAST_TOLERANCE, (10 * goal) / growth);
  const isAllSeen = isUnbounded
    ? initialRanks(main, fine) === initialRanks(main, coarse)
    : String(startWith(fine).rank) === String(start.rank);
  return isAllSeen ? 1 : growth;
}

/** The truncation tolerance that keeps all that can matter at the end. Undefined where any usual one does. */
export function guardTolerance(main: Simulation): number | undefined {
  const sizes = signalSizes(main);
  const decay = Math.max(...main.extent.fields.map(({ largestNorm }, k) => largestNorm / sizes[k] || 1));
  const amplification = decay * growthOf(main);
  if (amplification <= HARMLESS_AMPLIFICATION) return undefined;
  return Math.max(LEAST_TOLERANCE, goalOf(main.settings) / (10 * amplification));
}
