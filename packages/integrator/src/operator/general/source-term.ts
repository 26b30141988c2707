import { asColumn } from '@rail/linalg/internal';
import { MODE_NAMES, perMode } from '@rail/tensor/internal';
import type { EquationTerm } from '../../problem/equation-term.js';
import { sampleField } from '../../space/sample-field.js';
import type { Product } from '../kronecker.js';
import { pointNode } from './nodes.js';
import { OperandMap } from './operand-map.js';
import type { TermSpace } from './term-space.js';

/** A term that holds no field. */
export interface SourceTerm {
  readonly isSteady: boolean;
  at(time: number): Product[];
}

/** The divergence of a given flux is the linear term at u = 1, so the two balance exactly where the flux jumps. */
function givenFlux(space: TermSpace, term: EquationTerm, name: string): SourceTerm {
  const placed = space.place(term, name);
  const map = new OperandMap(space, placed, {});
  const core = { shape: perMode(() => 1), data: Float64Array.of(1) };
  const one = { core, factors: perMode((mode) => asColumn(space.grid.roots[mode])) };
  return {
    isSteady: placed.coefficient.isSteady,
    at: (time) => [{ operator: map.operator(placed.coefficient.at(time), time), tensor: one }],
  };
}

/** A source in the box or on a wall is sampled as data, so it keeps its mass. */
export function sourceTerm(space: TermSpace, term: EquationTerm, name: string): SourceTerm {
  if (term.divergence) return givenFlux(space, term, name);
  const { grid } = space;
  const { wall, coefficient = 1 } = term;
  const walls = perMode((mode) => {
    if (wall?.axis !== MODE_NAMES[mode]) return undefined;
    const axis = grid.axes[mode];
    return pointNode(axis, wall.side === 'lower' ? axis.from : axis.to, wall.side);
  });
  const data = sampleField(coefficient, `The coefficient of ${name}`, {
    ...space.accuracy,
    points: perMode((mode) => walls[mode]?.points ?? grid.points[mode]),
    axes: perMode((mode) => (walls[mode] ? undefined : grid.axes[mode])),
    role: 'data',
    transform: (factor, mode) => walls[mode]?.collect?.apply(factor) ?? grid.weigh(factor, mode),
  });
  return {
    isSteady: data.isSteady,
    at: (time) =>
      data.at(time).map((tensor) => ({ operator: [{ weight: tensor.weight, factors: [] }], tensor })),
  };
}
