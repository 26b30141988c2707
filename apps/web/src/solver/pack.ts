// Copies for the page, since the originals are still in use and may be views of a larger buffer.
import type { Axis } from '@rail/spectral';
import { isOnTrain, type AnySolution, type Simulation } from '@rail/study';
import type { PackedAxis, PackedGrid, PackedSolution } from '../packed.js';
import { perMode } from '../space.js';

function packedAxis({
  from,
  to,
  n,
  points,
  weights,
  walls,
  breaks = [],
  geometry,
  bandwidth = n,
}: Axis): PackedAxis {
  // Differences reach three points at most. So does a Legendre axis only if its elements are as simple as theirs.
  const isLocal = bandwidth <= 3;
  return {
    range: n > 1 ? [from, to] : [points[0], points[0]],
    points: points.slice(),
    weights: weights.slice(),
    breaks,
    geometry,
    kind: !walls ? 'fourier' : isLocal ? 'local' : 'legendre',
  };
}

export function packedGrids({ step, axisNames }: Simulation): PackedGrid[] {
  return Object.entries<AnySolution>(step.fields).map(([field, solution]) => ({
    field,
    axisNames,
    axes: solution.axes.map(packedAxis),
    order: isOnTrain(solution) ? solution.order : undefined,
  }));
}

export function packedSolution(solution: AnySolution): PackedSolution {
  if (isOnTrain(solution))
    return {
      cores: solution.train.cores.map(({ left, size, right, data }) => ({
        left,
        size,
        right,
        data: data.slice(),
      })),
    };
  return {
    rank: solution.rank,
    core: solution.core.data.slice(),
    factors: perMode((mode) => solution.factors[mode].data.slice()),
  };
}
