// Which equations keep their mass, as far as the form of their terms shows.
import { leverages } from '@rail/tensor/internal';
import { norm } from '@rail/train';
import { weightedFibres } from '@rail/train/internal';
import type { AxisGrid } from '../../space/grid.js';
import { modesOf, trainLeaves } from '../problem/train-leaves.js';
import type { TrainOperand, TrainTerm } from '../problem/train-problem.js';
import { massOf, type Sum } from '../space/sums.js';
import type { TrainFieldEquation } from './train-field-equation.js';
import type { TrainTermSpace } from './train-term-space.js';
import { wallsOn } from './train-walls.js';

/** Whether a term is a divergence, or a derivative along a periodic axis times things that are constant along it. */
function hasNoMass(
  space: TrainTermSpace,
  { divergence, wall, apply, coefficient = 1, operands = [] }: TrainTerm,
): boolean {
  if (divergence) return true;
  if (wall || apply) return false;
  const { axisNames, fields } = space.box;
  const isConstant = (field: TrainTerm['coefficient'], mode: number): boolean =>
    trainLeaves(field ?? 1, axisNames, 'A coefficient').every((leaf) => !modesOf(leaf).includes(mode));
  const isSummed = (operand: TrainOperand, mode: number): boolean => !!space.summedNodes(operand, mode);
  return operands.some((operand, index) => {
    const mode = axisNames.indexOf(operand.derivative ?? '');
    if (mode < 0 || space.field.grid.axes[mode].walls || isSummed(operand, mode)) return false;
    const lacks = (other: TrainOperand): boolean =>
      isSummed(other, mode) ||
      (fields[space.indexOf(other)].grid.axes[mode].n === 1 && isConstant(other.weight, mode));
    return (
      isConstant(coefficient, mode) &&
      isConstant(operand.weight, mode) &&
      operands.toSpliced(index, 1).every(lacks)
    );
  });
}

/** Whether no term in the field itself can change its mass. If the field evolves, no term in another field may either. */
export function conservesMass(
  { space, problem, grid, flows, evolves, reactionRate }: TrainFieldEquation,
  time: number,
): boolean {
  if (reactionRate(time) !== 0 || grid.axes.every(({ n }) => n === 1)) return false;
  const counts = (operand: TrainOperand): boolean => evolves || space.indexOf(operand) === space.own;
  if (problem.terms?.some((term) => term.operands?.some(counts) && !hasNoMass(space, term))) return false;
  return wallsOn(grid).every(({ mode, side }) => {
    const wall = grid.axes[mode].walls?.[side];
    if (wall === 'no-flux') return true;
    if (wall === 'dirichlet' || (typeof wall === 'object' && wall.robin[0] !== 0)) return false;
    const flow = flows.find((each) => each.mode === mode);
    return (
      !flow || (flow.flux === 0 && Object.values(flow.crossing(side, time)).every((speed) => speed === 0))
    );
  });
}

/** Whether the mass stays the same at all times. */
export function isClosed(equation: TrainFieldEquation): boolean {
  const { space, problem, grid, faces, capacity } = equation;
  const { source = 0, reactionRate = 0, terms = [] } = problem;
  return (
    !capacity &&
    faces.length === 0 &&
    trainLeaves([source, reactionRate], space.box.axisNames, 'The source').length === 0 &&
    terms.every((term) => hasNoMass(space, term)) &&
    wallsOn(grid).every(({ mode, side }) => {
      const wall = grid.axes[mode].walls?.[side];
      return wall === 'no-flux' || (wall === 'neumann' && equation.flows.every((flow) => flow.mode !== mode));
    })
  );
}

/** The mass that some terms add in a unit of time, and about what they would add if all had one sign. */
export function massSupply(grid: AxisGrid, sum: Sum): { net: number; gross: number } {
  const spreads = sum.map(([weight, train]) =>
    weightedFibres(train).reduce(
      (product, fibres, mode) => {
        const shares = leverages(fibres);
        const whole = shares.reduce((a, b) => a + b) || 1;
        return (
          product *
          shares.reduce((spread, share, i) => spread + Math.sqrt(share / whole) * grid.ones[mode].data[i], 0)
        );
      },
      Math.abs(weight) * norm(train),
    ),
  );
  return { net: massOf(grid, sum), gross: spreads.reduce((a, b) => a + b, 0) };
}
