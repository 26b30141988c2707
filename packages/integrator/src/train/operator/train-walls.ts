// The data of a field's walls: what it adds to the diffusion, and the values that Dirichlet walls hold.
import { multiply, type FlatMatrix } from '@rail/linalg';
import { asColumn, zeros } from '@rail/linalg/internal';
import type { AxisOperator } from '@rail/spectral';
import type { Summand } from '@rail/train';
import type { AxisGrid } from '../../space/grid.js';
import { mapSum } from '../space/sums.js';
import { sampleData, type TrainData } from '../space/train-data.js';
import { SIDES, type TrainTermSpace } from './train-term-space.js';

export interface TrainWall {
  readonly mode: number;
  /** 0 for the lower wall, and 1 for the upper. */
  readonly side: number;
}

/** A wall with its data, which is weighted along the wall and has a single point across it. */
export interface TrainFace extends TrainWall {
  readonly data: TrainData;
}

export const wallsOn = ({ axes }: AxisGrid): TrainWall[] =>
  axes.flatMap(({ walls = [] }, mode) => walls.map((_, side) => ({ mode, side })));

export function sampleFaces(space: TrainTermSpace): TrainFace[] {
  const { grid, problem } = space.field;
  return wallsOn(grid).flatMap(({ mode, side }) => {
    const wall = { axis: space.box.axisNames[mode], side: SIDES[side] };
    const given = problem.boundary?.[wall.axis]?.[wall.side] ?? 0;
    const data = sampleData(given, `The data on the ${wall.side} ${wall.axis} wall`, space.sampling(wall));
    return data.isZero ? [] : [{ mode, side, data }];
  });
}

/** The face's data, spread along its axis by `profile`. */
function spread(
  face: TrainFace,
  time: number,
  profile: FlatMatrix,
  across: (columns: FlatMatrix, mode: number) => FlatMatrix,
): Summand[] {
  return mapSum(
    face.data.at(time),
    (mode) => (columns) => (mode === face.mode ? multiply(profile, columns) : across(columns, mode)),
  );
}

/** The face's data as weighted values on all points, which are zero off the wall. */
export function liftedData(
  face: TrainFace,
  grid: AxisGrid,
  time: number,
  across: (columns: FlatMatrix, mode: number) => FlatMatrix = (columns) => columns,
): Summand[] {
  const roots = grid.roots[face.mode];
  const end = face.side * (roots.length - 1);
  return spread(face, time, zeros(roots.length, 1).set(end, 0, roots[end]), across);
}

/** What a wall's data adds to the diffusion of the unknowns. */
export function faceLoad(face: TrainFace, grid: AxisGrid, diffusion: AxisOperator, time: number): Summand[] {
  const load = diffusion.loads?.[face.side];
  if (!load || grid.axes[face.mode].walls?.[face.side] === 'open') return [];
  return spread(face, time, asColumn(load), (columns, mode) => grid.restrict(columns, mode));
}

/** The values on a Dirichlet wall. An edge between two such walls belongs to the axis that comes first in `order`. */
export function faceValues(
  face: TrainFace,
  grid: AxisGrid,
  order: readonly number[],
  time: number,
): Summand[] {
  if (grid.axes[face.mode].walls?.[face.side] !== 'dirichlet') return [];
  return liftedData(face, grid, time, (columns, mode) =>
    order[mode] < order[face.mode] ? grid.embed(grid.restrict(columns, mode), mode) : columns,
  );
}
