// How the flow meets the walls, as seen at some of their points.
import type { Mode } from '@rail/tensor';
import { MODE_NAMES, MODES, perMode, sampleSubgrid } from '@rail/tensor/internal';
import type { Problem } from '../problem/problem.js';
import type { Grid } from '../space/grid.js';
import type { Term } from '../space/term.js';
import type { Equation } from './equation.js';
import { diffusionAt, inwardSign, onWall, rowOf, type WallPlace } from './on-wall.js';

const MOST_SAMPLES = 65;
/** A normal velocity below this part of the whole one is rounding, or the error of its compression. */
const AT_REST = 1e-9;
/** Above this cell Péclet number, a boundary layer fits between the wall and the first point inside. */
export const LARGEST_PECLET = 2;

export function wallsOf({ axes }: Grid): WallPlace[] {
  return MODES.flatMap((mode) => (axes[mode].walls ?? []).map((_, side) => ({ mode, side })));
}

/** The sum of terms of point values, at evenly spread points of the wall. */
export function wallSamples(grid: Grid, wall: WallPlace, terms: readonly Term[]): Float64Array {
  const values = onWall(grid, wall, terms);
  const rows = perMode((mode) => {
    const n = values.factors[mode].rows;
    const count = Math.min(n, MOST_SAMPLES);
    return Array.from({ length: count }, (_, i) => Math.round((i * (n - 1)) / (count - 1 || 1)));
  });
  return sampleSubgrid(values, rows).data;
}

export const largestOf = (values: Float64Array): number =>
  values.reduce((top, value) => Math.max(top, Math.abs(value)), 0);

/** The inward speed at the wall's samples. That of a nonlinear flux is added if the samples of u are given. */
export function inwardSpeeds(
  { grid, convection }: Equation,
  wall: WallPlace,
  time: number,
  u?: Float64Array,
): Float64Array {
  const terms = convection.velocity[wall.mode].at(time);
  const typical = terms.reduce(
    (sum, { weight, core, factors }) =>
      sum +
      factors.reduce((size, { data }) => size * largestOf(data), Math.abs(weight) * largestOf(core.data)),
    0,
  );
  const flux = convection.flux[wall.mode];
  const step = 1e-7 * ((u && largestOf(u)) || 1);
  const waveSpeed = (value: number): number => {
    if (typeof flux === 'function') return (flux(value + step) - flux(value - step)) / (2 * step);
    return flux === 0 ? 0 : 2 * flux.coefficient * value;
  };
  return wallSamples(grid, wall, terms).map(
    (speed, i) =>
      inwardSign(wall) * ((Math.abs(speed) > AT_REST * typical ? speed : 0) + (u ? waveSpeed(u[i]) : 0)),
  );
}

/** The speed above which the grid cannot hold a boundary layer at this wall. */
export function resolvedSpeed(equation: Equation, wall: WallPlace, time: number): number {
  const points = equation.grid.points[wall.mode];
  const row = rowOf(equation.grid, wall);
  const gap = Math.abs(points[row + inwardSign(wall)] - points[row]);
  return (LARGEST_PECLET * diffusionAt(equation, wall, time)) / gap;
}

/** Whether terms of the caller's own act across this axis, so that its velocity and diffusion do not tell the whole story. */
export function hasOwnTransport({ terms = [], implicit }: Problem, mode: Mode): boolean {
  const name = MODE_NAMES[mode];
  return (
    !!implicit?.[mode] ||
    terms.some(
      ({ divergence, wall, operands = [] }) =>
        divergence === name || wall?.axis === name || operands.some(({ derivative }) => derivative === name),
    )
  );
}
