import type { LineFunction } from '../../problem/field.js';
import { ignoresTime } from '../../problem/steadiness.js';
import { equationsOf } from './check-train-problem.js';
import { trainLeaves, type TrainLeaf } from './train-leaves.js';
import type { TrainEquation, TrainProblem } from './train-problem.js';

type Signal = (time: number) => number;

const PROBE_POINTS = 8;
/** Stands for every operand. It is no root of a usual function. */
const OPERAND_VALUE = Math.SQRT2 / 4;

function signalsOf(equation: TrainEquation, axisNames: readonly string[]): Signal[] {
  const {
    axes,
    source,
    reactionRate,
    capacity,
    diffusion = {},
    velocity = {},
    boundary = {},
    terms = [],
  } = equation;
  const probes = Array.from({ length: PROBE_POINTS }, (_, k) =>
    Float64Array.from(
      axes,
      ({ points, n }, mode) => points[Math.floor(((0.5 + k * Math.log(mode + 2)) % 1) * n)],
    ),
  );
  // Unequal weights keep a symmetric function from cancelling.
  const probed =
    (f: (point: Float64Array, time: number) => number): Signal =>
    (time) =>
      probes.reduce((sum, point, k) => sum + f(point, time) / (k + 1), 0);
  const ofLine = (line: number | LineFunction | undefined, mode: number): Signal[] =>
    typeof line === 'function' && !ignoresTime(line, 1)
      ? [probed((point, time) => line(point[mode], time))]
      : [];
  const ofLeaf = ({ amplitudes, lines, shapes }: TrainLeaf): Signal[] => [
    ...amplitudes.filter((amplitude) => typeof amplitude === 'function'),
    ...lines.flatMap(ofLine),
    ...shapes.flatMap((shape) => {
      const own = (point: Float64Array): Float64Array =>
        Float64Array.from(shape.modes, (mode) => point[mode]);
      if ('wide' in shape)
        return ignoresTime(shape.wide.at, 1)
          ? []
          : [probed((point, time) => shape.wide.at(own(point), time))];
      const { small } = shape;
      if (typeof small !== 'function' || ignoresTime(small, 3)) return [];
      return [probed((point, time) => small(own(point)[0], own(point)[1] ?? 0, own(point)[2] ?? 0, time))];
    }),
  ];
  const fields = [
    ...[source, reactionRate, capacity, ...Object.values(velocity)],
    ...Object.values(boundary).flatMap(({ lower, upper }) => [lower, upper]),
    ...terms.map(({ coefficient }) => coefficient),
  ];
  return [
    ...fields.flatMap((field) => trainLeaves(field ?? 0, axisNames, 'A field')).flatMap(ofLeaf),
    ...Object.entries(diffusion).flatMap(([axis, line]) => ofLine(line, axisNames.indexOf(axis))),
    ...terms.flatMap(({ apply, operands = [] }) => {
      const values = new Float64Array(operands.length).fill(OPERAND_VALUE);
      return apply && !ignoresTime(apply, 2) ? [probed((point, time) => apply(values, point, time))] : [];
    }),
  ];
}

/** One signal for each function in a problem that may depend on time. */
export const timeSignals = (problem: TrainProblem): Signal[] =>
  equationsOf(problem).flatMap((equation) => signalsOf(equation, problem.axisNames));
