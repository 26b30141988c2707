// The settings that rail chose itself are tightened, where they cause the error.
import { LEAST_RTOL } from '@rail/integrator/internal';
import type { Tuning } from '@rail/model/internal';
import type { Simulation } from '../simulation/simulation.js';
import { mendingFactor, orderOf, TIGHTER, type Causes } from './causes.js';
import { mostChosenPoints, roughnessOf, scaledGrid, type Grid } from './grids.js';
import { goalOf } from './signal.js';
import { affordableCost, type Trials } from './trials.js';

const MOST_ATTEMPTS = 16;
/** One refinement multiplies an axis's points by a factor within these. */
const REFINEMENTS = { least: 1.25, most: 3 };
/** On a coarser axis, the rate of convergence says little about finer ones. */
const SETTLED_POINTS = 200;
/** No grid is tried after a run of this much work, which takes about a minute. */
const MOST_WORK_TO_REFINE = 2e9;
/** Roughness overstates the error. Below this many times the goal, only the check can tell. */
const PLAINLY_ROUGH = 30;
/** One tightening multiplies rtol by at least this. */
const LEAST_FACTOR = 1e-4;
/** A tightening is worth repeating if the one before cut the error to this part. */
const LEAST_PROGRESS = 0.7;

/** The axes whose points rail may still change. */
export function freeAxes(simulation: Simulation): boolean[] {
  const { settings, attempt } = simulation;
  return settings.n.map((_, mode) => !attempt.isGridPinned && !!settings.autoN?.[mode]);
}

/** The grid with its free axes refined by these factors, within the limits. Undefined if that changes nothing. */
export function refinedGrid(main: Simulation, factors: readonly number[]): Grid | undefined {
  if (main.attempt.index >= MOST_ATTEMPTS || main.extent.work > MOST_WORK_TO_REFINE) return undefined;
  const { n } = main.settings;
  const [free, most] = [freeAxes(main), mostChosenPoints(main)];
  const limited = n.map((_, mode) =>
    free[mode] && factors[mode] > 1
      ? Math.min(REFINEMENTS.most, Math.max(REFINEMENTS.least, factors[mode]))
      : 1,
  );
  const scaled = scaledGrid(n, limited);
  const grid = n.map((_, mode) => Math.max(n[mode], Math.min(scaled[mode], most[mode])));
  return String(grid) === String(n) ? undefined : grid;
}

/** A finer grid, if the run's own roughness shows that it needs one. Without a check, roughness alone decides. */
export function gridForRoughness(main: Simulation, willCheck: boolean): Grid | undefined {
  if (!freeAxes(main).includes(true)) return undefined;
  const goal = goalOf(main.settings);
  const roughness = roughnessOf(main);
  const factors = roughness.map((_, mode) => {
    // The check does not look at snapshots, and stops a refinement that leads nowhere.
    const isLeftToCheck = willCheck && main.settings.n[mode] >= SETTLED_POINTS;
    const part = isLeftToCheck ? main.extent.snapshotRoughness[mode] : roughness[mode];
    if (part > PLAINLY_ROUGH * goal) return 2;
    return part > goal && !willCheck ? 1.5 : 1;
  });
  return refinedGrid(main, factors);
}

function gridFor(main: Simulation, { grid, refinement }: Causes): Grid | undefined {
  const { n } = main.settings;
  const most = mostChosenPoints(main);
  const free = freeAxes(main);
  const isHopeless = n.some(
    (_, mode) => free[mode] && n[mode] >= SETTLED_POINTS && n[mode] * refinement[mode] > 16 * most[mode],
  );
  return grid > goalOf(main.settings) / 2 && !isHopeless ? refinedGrid(main, refinement) : undefined;
}

/** The factor on rtol that mends the steps, if rail chose them and can afford it. */
function stepFactorFor(main: Simulation, causes: Causes, estimate: number): number | undefined {
  const { attempt, run, settings } = main;
  const { step } = run.options;
  if (!step || !('rtol' in step) || step.rtol <= LEAST_RTOL || attempt.index >= MOST_ATTEMPTS)
    return undefined;
  if (causes.steps <= Math.max(goalOf(settings) / 2, causes.grid / 2, causes.truncation / 2))
    return undefined;
  const { tuning, verdict } = attempt.previous ?? {};
  const hasTried = tuning?.step !== undefined && String(tuning.n) === String(attempt.tuning.n);
  if (hasTried && estimate > LEAST_PROGRESS * (verdict?.estimatedError ?? Infinity)) return undefined;
  const affordable = affordableCost(main) ** -orderOf(main);
  return Math.max(LEAST_FACTOR, affordable, mendingFactor(main, causes.steps));
}

/** The tuning on another grid, whose breaks are found anew. */
export const onGrid = (tuning: Tuning, n: Grid): Tuning => ({ ...tuning, n, breaks: undefined });

function tightenedTuning(trials: Trials, { attempt, settings }: Simulation, factor: number): Tuning {
  const tuning = trials.tuningFor(settings.n, factor);
  if (settings.tolerance !== undefined) return { ...tuning, tolerance: undefined };
  // A faint part that was lost says nothing about the steps, so it is restored before they are cut hard.
  const isFirstGuard = tuning.tolerance !== undefined && attempt.tuning.tolerance === undefined;
  return isFirstGuard ? trials.tuningFor(settings.n, Math.max(factor, TIGHTER)) : tuning;
}

/** The settings of a better run, or undefined if those that rail chose cannot mend this one. */
export function retuning(
  trials: Trials,
  main: Simulation,
  causes: Causes,
  estimate: number,
): Tuning | undefined {
  const n = gridFor(main, causes);
  const factor = stepFactorFor(main, causes, estimate);
  const tightened = factor === undefined ? undefined : tightenedTuning(trials, main, factor);
  return n ? onGrid(tightened ?? main.attempt.tuning, n) : tightened;
}
