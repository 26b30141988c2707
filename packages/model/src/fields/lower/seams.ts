// An axis without walls is periodic, so its two ends meet. Formulas that do not join there show forgotten walls.
import type { Axis } from '@rail/spectral';
import type { Seam } from '../../explanation.js';
import { compileWithInputs } from '../../formula/compile.js';
import type { Expression } from '../../formula/expression.js';
import { namesIn } from '../algebra/arithmetic.js';
import { hasDelta } from '../algebra/smoothness.js';
import type { SystemAxis } from '../read/read-system.js';
import type { SortedField } from '../sort/sorted.js';
import type { Box } from './box.js';

/** A jump at the seam counts from this part of the formula's variation. So does a kink, over the longest wave. */
const FAR_FROM_PERIODIC = 0.1;
const ROUNDING = 1e-9;
const SAMPLES = { along: 64, across: 7, inTime: 3 };
/** The distance for a slope, as a part of the axis. */
const SLOPE_STEP = 1e-4;
/** Stands for every field in a coefficient. It is no root of a usual one. */
export const FIELD_VALUE = 0.37;

/** Whether a formula jumps or bends where the ends of an axis meet. */
export type SeamTest = (expression: Expression, axis: string) => boolean;

const spread = (from: number, to: number, count: number): number[] =>
  Array.from({ length: count }, (_, k) => from + ((k + 0.5) * (to - from)) / count);

/** The jump of a function where the ends meet, or what its kink there amounts to, if that is more. */
function mismatchOf(at: (s: number) => number, from: number, to: number): number {
  // The values are taken just inside, since a periodic step may have either value on the seam itself.
  const step = SLOPE_STEP * (to - from);
  const [first, second, third] = [at(from + step), at(from + 2 * step), at(from + 3 * step)];
  const [lastButOne, last] = [at(to - 2 * step), at(to - step)];
  // A short periodic wave changes and curves across the seam too, by about as much as it does just beside it.
  const jump = Math.abs(last - first) - 3 * Math.abs(second - first);
  const kink = Math.abs(second - first - (last - lastButOne)) - 5 * Math.abs(third - 2 * second + first);
  return Math.max(jump, kink / (2 * Math.PI * SLOPE_STEP));
}

/** Whether a formula, as it is on some lines along an axis, jumps or bends where the ends meet. */
export function breaksOnLines(along: readonly ((s: number) => number)[], { from, to }: Axis): boolean {
  const mismatch = Math.max(0, ...along.map((at) => mismatchOf(at, from, to)).filter(Number.isFinite));
  const points = [from + SLOPE_STEP * (to - from), ...spread(from, to, SAMPLES.along)];
  return along.every((at) => {
    const samples = points.map(at).filter(Number.isFinite);
    const [least, most] = samples.length > 0 ? [Math.min(...samples), Math.max(...samples)] : [0, 0];
    return mismatch > FAR_FROM_PERIODIC * (most - least) + ROUNDING * Math.abs(most);
  });
}

function breaksAtSeam({ layout, axes, setup }: Box, expression: Expression, axis: string): boolean {
  const names = namesIn(expression);
  if (!names.has(axis) || hasDelta(expression)) return false;
  const unknowns = [...names].filter((name) => name !== 't' && !layout.names.includes(name));
  const inputs = new Map(unknowns.map((name, k) => [name, `#${k}`]));
  const formula = compileWithInputs(layout.renamed(expression, inputs), [...inputs.values()]);
  const values = unknowns.map(() => FIELD_VALUE);
  const mode = layout.modeOf(axis);
  const [xs, ys, zs] = axes.map((other, k) =>
    spread(other.from, other.to, k !== mode && names.has(layout.names[k] ?? '') ? SAMPLES.across : 1),
  );
  const times = spread(setup.start, setup.end, names.has('t') ? SAMPLES.inTime : 1);
  const lines = xs.flatMap((x) => ys.flatMap((y) => zs.flatMap((z) => times.map((t) => [x, y, z, t]))));
  const along = lines.map((line) => (s: number): number => {
    line[mode] = s;
    return formula(values, line[0], line[1], line[2], line[3]);
  });
  return breaksOnLines(along, axes[mode]);
}

export function seamTestOn(box: Box): SeamTest {
  return (expression, axis) => breaksAtSeam(box, expression, axis);
}

/** The data that is far from periodic along an axis, in words. The solution then is so too. */
function seamInData(
  breaks: SeamTest,
  { name, source }: SortedField,
  initial: Expression | undefined,
  axis: string,
): string | undefined {
  if (initial && breaks(initial, axis)) return `The initial value of ${name}`;
  return breaks(source, axis) ? `The source of ${name}` : undefined;
}

/** Whether a coefficient is far from periodic along an axis. That matters only if the solution reaches the ends. */
function hasSeamInCoefficients(breaks: SeamTest, field: SortedField, axis: string): boolean {
  const { capacity, reactionRate, reaction, transport, terms } = field;
  return [
    ...[capacity, reactionRate, reaction],
    ...[...transport.values()].flatMap(({ diffusion, velocity }) => [diffusion, velocity]),
    ...terms.flatMap(({ coefficient, part }) => [coefficient, part]),
  ].some((expression) => breaks(expression, axis));
}

export function seamsOf(
  breaks: SeamTest,
  axes: readonly SystemAxis[],
  field: SortedField,
  initial: Expression | undefined,
): Seam[] {
  return axes.flatMap(({ name: axis, isPeriodicByDefault }) => {
    if (!isPeriodicByDefault || !field.axes.includes(axis)) return [];
    const data = seamInData(breaks, field, initial, axis);
    return data || hasSeamInCoefficients(breaks, field, axis) ? [{ axis, field: field.name, data }] : [];
  });
}
