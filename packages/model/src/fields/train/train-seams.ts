import { TUCKER_AXES } from '../../format.js';
import { constant, type Expression } from '../../formula/expression.js';
import { namesIn, replaced } from '../algebra/arithmetic.js';
import { hasDelta } from '../algebra/smoothness.js';
import { breaksOnLines, FIELD_VALUE, seamTestOn, type SeamTest } from '../lower/seams.js';
import { remembered } from './factors.js';
import { compileOn, namesOf } from './points.js';
import type { TrainGrid } from './train-grid.js';
import { anchorsOf, timesFor } from './wide-features.js';

type Lines = (axis: string) => ((s: number) => number)[];

/** The formula along lines through its peak, and through a few other points. */
function linesOf(expression: Expression, grid: TrainGrid): Lines {
  const isKnown = (name: string): boolean => name === 't' || grid.axes.has(name);
  const formula = replaced(expression, (name) => (isKnown(name) ? undefined : constant(FIELD_VALUE)));
  const directions = grid.directionsOf(expression);
  const names = namesOf(directions);
  const at = compileOn(formula, names);
  const anchors = timesFor(formula, grid).flatMap((t) =>
    anchorsOf(formula, directions, t).anchors.map((anchor) => ({ ...anchor, t })),
  );
  return (axis) => {
    const k = names.indexOf(axis);
    return anchors
      .filter(({ along }) => along.includes(k))
      .map(({ point, t }) => {
        const moved = point.slice();
        return (s) => at(moved.fill(s, k, k + 1), t);
      });
  };
}

export function trainSeamTest(grid: TrainGrid): SeamTest {
  const known = new Map<Expression, Lines>();
  return (expression, axis) => {
    if (!namesIn(expression).has(axis) || hasDelta(expression)) return false;
    const names = namesOf(grid.directionsOf(expression));
    if (names.length <= TUCKER_AXES) return seamTestOn(grid.boxOn(names))(expression, axis);
    const lines = remembered(known, expression, () => linesOf(expression, grid));
    return breaksOnLines(lines(axis), grid.boxOn([axis]).axes[0]);
  };
}
