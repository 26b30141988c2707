// The order of a train's cores sets its ranks: every term that couples two axes raises all bonds between them.
import { equationsOf } from './check-train-problem.js';
import { modesOf, trainLeaves } from './train-leaves.js';
import type { TrainEquation, TrainField, TrainProblem } from './train-problem.js';

/** Some axes that one term ties together. */
type Tie = readonly number[];

const MOST_PASSES = 20;

function tiesOf(equation: TrainEquation, axisNames: readonly string[]): Tie[] {
  const { initial, source = 0, velocity = {}, reactionRate = 0, capacity = 1, terms = [] } = equation;
  const ofCoefficient = (
    field: TrainField,
    name: string,
    axes: readonly (string | undefined)[] = [],
  ): Tie[] => {
    const own = axes.flatMap((axis) => (axis === undefined ? [] : [axisNames.indexOf(axis)]));
    return trainLeaves(field, axisNames, name).map((leaf) => [...modesOf(leaf), ...own]);
  };
  // A product of lines has the rank 1 in any order, so of the data only its shapes count.
  const ofData = (field: TrainField, name: string): Tie[] =>
    trainLeaves(field, axisNames, name).flatMap(({ shapes }) => shapes.map(({ modes }) => modes));
  return [
    ...ofData(initial, 'The initial state'),
    ...ofData(source, 'The source'),
    ...Object.entries(velocity).flatMap(([axis, field]) =>
      ofCoefficient(field, `The ${axis} velocity`, [axis]),
    ),
    ...ofCoefficient(reactionRate, 'The reaction rate'),
    ...ofCoefficient(capacity, 'The capacity'),
    ...terms.flatMap(({ coefficient = 1, operands = [], divergence, wall }, index) => {
      const name = `The coefficient of terms[${index}]`;
      const axes = [divergence, wall?.axis, ...operands.map(({ derivative }) => derivative)];
      return operands.length > 0 ? ofCoefficient(coefficient, name, axes) : ofData(coefficient, name);
    }),
  ];
}

/** The bonds that the ties span, in all. A bond under many ties counts for more, as its rank is about their product. */
function costOf(order: readonly number[], ties: readonly Tie[]): number {
  const places = new Int32Array(order.length);
  order.forEach((axis, place) => (places[axis] = place));
  const changes = new Int32Array(order.length);
  for (const tie of ties) {
    let [first, last] = [order.length, 0];
    for (const axis of tie) [first, last] = [Math.min(first, places[axis]), Math.max(last, places[axis])];
    changes[first]++;
    changes[last]--;
  }
  let [spanning, cost] = [0, 0];
  for (const change of changes) cost += (spanning += change) ** 2;
  return cost;
}

/** Walks along the ties, each time from the axis that has fewest. It finds a chain however that was shuffled. */
function walkedOrder(count: number, ties: readonly Tie[]): number[] {
  const axes = Array.from({ length: count }, (_, axis) => axis);
  const neighbours = axes.map((axis) => new Set(ties.filter((tie) => tie.includes(axis)).flat()));
  const byDegree = (a: number, b: number): number => neighbours[a].size - neighbours[b].size || a - b;
  const order = new Set<number>();
  for (const start of axes.toSorted(byDegree)) {
    const part = new Set(order.has(start) ? [] : [start]);
    for (const axis of part) for (const next of [...neighbours[axis]].sort(byDegree)) part.add(next);
    for (const axis of part) order.add(axis);
  }
  return [...order];
}

/** Moves one axis at a time to the place where it costs least, until no move gains. */
function improved(
  start: readonly number[],
  ties: readonly Tie[],
): { order: readonly number[]; cost: number } {
  let best = { order: start, cost: costOf(start, ties) };
  for (let pass = 0, before = Infinity; pass < MOST_PASSES && best.cost < before; pass++) {
    before = best.cost;
    for (const axis of start) {
      const others = best.order.filter((each) => each !== axis);
      for (let place = 0; place < start.length; place++) {
        const order = others.toSpliced(place, 0, axis);
        const cost = costOf(order, ties);
        if (cost < best.cost) best = { order, cost };
      }
    }
  }
  return best;
}

/** For each core, the index of its axis. The problem's own order stays unless another is better. */
export function axisOrder(problem: TrainProblem): readonly number[] {
  const { axisNames, order } = problem;
  if (order) return order.map((name) => axisNames.indexOf(name));
  const distinct = new Map<string, Tie>();
  for (const each of equationsOf(problem).flatMap((equation) => tiesOf(equation, axisNames))) {
    const tie = [...new Set(each)].sort((a, b) => a - b);
    if (tie.length > 1 && tie.length < axisNames.length) distinct.set(String(tie), tie);
  }
  const ties = [...distinct.values()];
  const [own, walked] = [[...axisNames.keys()], walkedOrder(axisNames.length, ties)].map((start) =>
    improved(start, ties),
  );
  return walked.cost < own.cost ? walked.order : own.order;
}
