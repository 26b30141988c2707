import { InputError, multiply, type FlatMatrix } from '@rail/linalg';
import { asColumn, requireKnownKeys, zeros } from '@rail/linalg/internal';
import type { Axis, AxisOperator } from '@rail/spectral';
import type { Mode, Triple } from '@rail/tensor';
import { MODE_NAMES, MODES, replaceMode } from '@rail/tensor/internal';
import type { Grid } from './grid.js';
import type { Problem } from '../problem/problem.js';
import { sampleField, type SampledField, type Sampling } from './sample-field.js';
import { mapTerm, type Term } from './term.js';

/** One wall that has data. The data is weighted along the wall, and includes the wall's edges. */
export interface Face {
  readonly mode: Mode;
  readonly side: number;
  readonly isDirichlet: boolean;
  readonly data: SampledField;
}

const SIDES = ['lower', 'upper'] as const;

export function sampleFaces({ axes, boundary = {} }: Problem, grid: Grid, sampling: Sampling): Face[] {
  requireKnownKeys(boundary, MODE_NAMES, 'boundary');
  return MODES.flatMap((mode) => {
    const name = MODE_NAMES[mode];
    const { walls, from, to } = axes[mode];
    const given = boundary[name];
    if (given === undefined) return [];
    requireKnownKeys(given, SIDES, `boundary.${name}`);
    if (!walls)
      throw new InputError(
        `There is wall data for ${name}, but that axis is periodic; use legendreAxis or finiteDifferenceAxis.`,
      );
    return SIDES.flatMap((end, side) => {
      const points = replaceMode(sampling.points, mode, Float64Array.of(side ? to : from));
      const data = sampleField(given[end] ?? 0, `The data on the ${end} ${name} wall`, {
        ...sampling,
        points,
        axes: replaceMode<Axis | undefined>(axes, mode, undefined),
        role: 'data',
        transform: (factor, each) => (each === mode ? factor : grid.weigh(factor, each)),
      });
      return data.isZero ? [] : [{ mode, side, isDirichlet: walls[side] === 'dirichlet', data }];
    });
  });
}

/** The face's data, spread along its axis by `profile`. */
function spread(
  face: Face,
  time: number,
  profile: FlatMatrix,
  across: (factor: FlatMatrix, mode: Mode) => FlatMatrix,
): Term[] {
  return face.data
    .at(time)
    .map((term) =>
      mapTerm(term, (factor, mode) =>
        mode === face.mode ? multiply(profile, factor) : across(factor, mode),
      ),
    );
}

/** What a wall's data adds to the diffusion of the unknowns. */
export function loadTerms(face: Face, grid: Grid, operators: Triple<AxisOperator>, time: number): Term[] {
  const load = operators[face.mode].loads?.[face.side];
  return load ? spread(face, time, asColumn(load), (factor, mode) => grid.restrict(factor, mode)) : [];
}

/** The weighted values on a Dirichlet wall. An edge between two such walls belongs to that of the earlier axis. */
export function liftTerms(face: Face, grid: Grid, time: number): Term[] {
  if (!face.isDirichlet) return [];
  const roots = grid.roots[face.mode];
  const end = face.side * (roots.length - 1);
  return spread(face, time, zeros(roots.length, 1).set(end, 0, roots[end]), (factor, mode) =>
    mode < face.mode ? grid.embed(grid.restrict(factor, mode), mode) : factor,
  );
}
