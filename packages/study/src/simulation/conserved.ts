// ∫x u and ∫|x|²u/2 are a momentum and an energy only where u is a density of velocities. Anywhere else they
// change as the solution moves and spreads, and their drift says nothing about the solver.
import type { Settings } from './settings.js';
import type { Simulation } from './simulation.js';
import type { Summary } from './summary.js';

export type KineticMoment = 'momentum' | 'energy';

const KINETIC: readonly KineticMoment[] = ['momentum', 'energy'];
/** A moment counts as kept if it has changed this many times less than the norm has. */
const KEPT = 1e-3;
/** A density of velocities falls off towards the ends of its box, so it fills less than this part of it. */
const MOST_FILLED = 0.25;
/** A mass of zero is kept to about this part of the norm. */
const ROUNDING = 1e-10;

/** A larger change than this is the work of sources and walls, and no drift. */
export const isMassKept = ({ drift, mass, norm }: Summary): boolean =>
  drift.mass <= KEPT * Math.abs(mass) || drift.mass <= ROUNDING * norm;

/** The moments beyond the mass that the truncation was asked to conserve. */
export function enforcedMoments({ conserve }: Settings): KineticMoment[] {
  return KINETIC.slice(0, KINETIC.indexOf(conserve as KineticMoment) + 1);
}

/** Whether the solution has relaxed while its mass, momentum and energy all stayed, as collisions have it. */
function relaxesLikeCollisions({ step, moments, drift, extent, settings }: Simulation): boolean {
  const axes = step.solution.axes.filter(({ n }) => n > 1);
  if (settings.steady || extent.fields.length > 1 || axes.some(({ geometry }) => geometry)) return false;
  const { mass, momentum, energy } = moments;
  const volume = step.solution.axes.reduce((all, { weights }) => all * weights.reduce((a, b) => a + b), 1);
  if (!(mass > 0 && (mass / step.norm) ** 2 < MOST_FILLED * volume)) return false;
  // Measured about the density's own centre, so that a far origin does not hide a change.
  const thermalEnergy = energy - Math.hypot(...momentum) ** 2 / (2 * mass);
  const allowed = KEPT * (1 - step.norm / extent.fields[0].largestNorm);
  return (
    drift.mass < allowed * mass &&
    drift.momentum < allowed * Math.sqrt(2 * mass * thermalEnergy) &&
    drift.energy < allowed * thermalEnergy
  );
}

/**
 * Which of momentum and energy a run conserves, so that their drift is an error worth showing: those that
 * `conserve` names, or both where the equation has kept them by itself.
 */
export function conservedMoments(simulation: Simulation): KineticMoment[] {
  return relaxesLikeCollisions(simulation) ? [...KINETIC] : enforcedMoments(simulation.settings);
}
