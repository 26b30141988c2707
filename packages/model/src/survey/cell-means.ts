// A reaction is evaluated point by point, so one that jumps in space is averaged over the cells that it jumps in.
import type { Reaction } from '@rail/integrator';
import type { Axis } from '@rail/spectral';
import { areaAt, facesOfCells } from '@rail/spectral/internal';
import type { Triple } from '@rail/tensor';
import { perMode } from '@rail/tensor/internal';

/** Places in a cell, with weights that sum to 1. */
type CellRule = readonly { readonly place: number; readonly weight: number }[];

/** The Gauss-Legendre rule of three points on (0, 1). */
const GAUSS: CellRule = [
  { place: 0.5 - Math.sqrt(0.15), weight: 5 / 18 },
  { place: 0.5, weight: 8 / 18 },
  { place: 0.5 + Math.sqrt(0.15), weight: 5 / 18 },
];

function cellRule(axis: Axis, point: number, edges: readonly number[]): CellRule {
  // Where two elements meet at a break, each takes the limit from its own side, and so keeps its order.
  const isShared = edges.length === 3 && Math.abs(edges[1] - point) <= 1e-12 * (axis.to - axis.from);
  const terms = edges.slice(1).flatMap((upper, i) => {
    const width = upper - edges[i];
    const rule = isShared ? [{ place: i === 0 ? 1 - 1e-6 : 1e-6, weight: 1 }] : GAUSS;
    return rule.map((each) => {
      const place = edges[i] + each.place * width;
      const area = areaAt(axis.geometry, isShared ? edges[i] + width / 2 : place);
      return { place, weight: each.weight * width * area };
    });
  });
  const total = terms.reduce((sum, { weight }) => sum + weight, 0);
  return terms.map(({ place, weight }) => ({ place, weight: weight / total }));
}

/** The rules of the cells that hold a break, by their points. */
function cellRules(axis: Axis, breaks: readonly number[]): Map<number, CellRule> {
  const rules = new Map<number, CellRule>();
  const faces = facesOfCells(axis);
  let next = 0;
  axis.points.forEach((point, j) => {
    const edges = [faces[j]];
    for (; next < breaks.length && breaks[next] < faces[j + 1]; next++) {
      if (breaks[next] > faces[j]) edges.push(breaks[next]);
    }
    if (edges.length > 1) rules.set(point, cellRule(axis, point, [...edges, faces[j + 1]]));
  });
  return rules;
}

/** The reaction, with u held fixed, averaged over each cell that one of the ascending breaks passes through. */
export function averagedOverCells(
  reaction: Reaction,
  axes: Triple<Axis>,
  breaks: Triple<readonly number[]>,
): Reaction {
  const [alongX, alongY, alongZ] = perMode((mode) => cellRules(axes[mode], breaks[mode]));
  const alone = (place: number): CellRule => [{ place, weight: 1 }];
  return (u, x, y, z, t) => {
    if (!alongX.has(x) && !alongY.has(y) && !alongZ.has(z)) return reaction(u, x, y, z, t);
    let mean = 0;
    for (const inZ of alongZ.get(z) ?? alone(z)) {
      for (const inY of alongY.get(y) ?? alone(y)) {
        for (const inX of alongX.get(x) ?? alone(x))
          mean += inX.weight * inY.weight * inZ.weight * reaction(u, inX.place, inY.place, inZ.place, t);
      }
    }
    return mean;
  };
}
