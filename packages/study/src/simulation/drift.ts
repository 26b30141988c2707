import type { Moments } from '../solution/moments.js';

/** The absolute change of each moment from its initial value. For momentum, it is the largest of the components. */
export interface Drift {
  readonly mass: number;
  readonly momentum: number;
  readonly energy: number;
}

export function driftOf(now: Moments, initial: Moments): Drift {
  return {
    mass: Math.abs(now.mass - initial.mass),
    momentum: Math.max(...now.momentum.map((value, mode) => Math.abs(value - initial.momentum[mode]))),
    energy: Math.abs(now.energy - initial.energy),
  };
}

export function largerDrift(a: Drift, b: Drift): Drift {
  return {
    mass: Math.max(a.mass, b.mass),
    momentum: Math.max(a.momentum, b.momentum),
    energy: Math.max(a.energy, b.energy),
  };
}
