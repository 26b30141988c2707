// A field on many axes as a flat sum of products, with its axes as the indices of cores.
import { InputError } from '@rail/linalg';
import { describe, requireKnownKeys } from '@rail/linalg/internal';
import { MODE_NAMES } from '@rail/tensor/internal';
import { leavesOf, type Leaf } from '../../problem/field-leaves.js';
import type { Amplitude, LineFunction } from '../../problem/field.js';
import type { MarkedLine } from '../../problem/piecewise.js';
import { ignoresTime } from '../../problem/steadiness.js';
import type { FieldShape, FunctionShape, ProductField, TrainField } from './train-problem.js';

/** A factor that couples some modes. A `small` one has up to three, which it knows as x, y and z. */
export type LeafShape = { readonly modes: readonly number[] } & (
  { readonly small: Exclude<Leaf['shape'], { lines: unknown }> } | { readonly wide: FunctionShape }
);

/** The product of some amplitudes, at most one line for each mode, and some shapes. */
export interface TrainLeaf {
  readonly amplitudes: readonly Amplitude[];
  readonly lines: readonly (MarkedLine | undefined)[];
  readonly shapes: readonly LeafShape[];
}

const DEEPEST = 64;
const MOST_LEAVES = 10_000;

export function modeNamed(axis: string, axisNames: readonly string[], where: string): number {
  const mode = axisNames.indexOf(axis);
  if (mode >= 0) return mode;
  throw new InputError(`Unknown axis ${describe(axis)} in ${where}; use ${axisNames.join(', ')}.`);
}

/** Two lines on one axis. Beside a delta, the other is an amplitude. */
function timesLine(a: MarkedLine, b: MarkedLine): { line: MarkedLine; amplitude?: Amplitude } {
  const isSteady = ignoresTime(a, 1) && ignoresTime(b, 1);
  const [line, other] = a.deltaAt ? [a, b] : [b, a];
  const { deltaAt } = line;
  if (deltaAt) return { line, amplitude: isSteady ? other(deltaAt(0), 0) : (t) => other(deltaAt(t), t) };
  const product: LineFunction = isSteady ? (x) => a(x, 0) * b(x, 0) : (x, t) => a(x, t) * b(x, t);
  const breaksAt = (t: number): number[] => [a, b].flatMap((each) => each.breaksAt?.(t) ?? []);
  return {
    line: Object.assign(product, { role: a.role ?? b.role }, (a.breaksAt || b.breaksAt) && { breaksAt }),
  };
}

function times(a: TrainLeaf, b: TrainLeaf): TrainLeaf {
  const amplitudes = [...a.amplitudes, ...b.amplitudes];
  const lines = a.lines.map((first, mode) => {
    const second = b.lines[mode];
    if (!first || !second) return first ?? second;
    const { line, amplitude = 1 } = timesLine(first, second);
    amplitudes.push(amplitude);
    return line;
  });
  return { amplitudes, lines, shapes: [...a.shapes, ...b.shapes] };
}

function leavesOfShape(
  given: FieldShape | FunctionShape,
  axisNames: readonly string[],
  name: string,
): TrainLeaf[] {
  requireKnownKeys(given, ['axes', 'field', 'at', 'peaks'], `a shape of ${name}`);
  const { axes } = given;
  const most = 'field' in given ? MODE_NAMES.length : axisNames.length;
  if (!Array.isArray(axes) || axes.length === 0 || axes.length > most || new Set(axes).size < axes.length)
    throw new InputError(
      `A shape of ${name} has the axes ${describe(axes)}; name 1 to ${most} different ones.`,
    );
  const modes = axes.map((axis) => modeNamed(axis, axisNames, name));
  const noLines = axisNames.map(() => undefined);
  if ('field' in given) {
    return leavesOf(given.field, name).map(({ amplitudes, shape }) => {
      if (!('lines' in shape)) return { amplitudes, lines: noLines, shapes: [{ modes, small: shape }] };
      return {
        amplitudes,
        lines: axisNames.map((_, mode) => shape.lines[MODE_NAMES[modes.indexOf(mode)]]),
        shapes: [],
      };
    });
  }
  if (typeof given.at !== 'function')
    throw new InputError(`A shape of ${name} has neither a field nor a function "at"; give one of them.`);
  return [{ amplitudes: [], lines: noLines, shapes: [{ modes, wide: given }] }];
}

function leavesOfProduct(product: ProductField, axisNames: readonly string[], name: string): TrainLeaf[] {
  requireKnownKeys(product, ['amplitude', 'lines', 'shapes'], name);
  const { amplitude = 1, lines: given = {}, shapes = [] } = product;
  if (typeof amplitude !== 'function' && !Number.isFinite(amplitude))
    throw new InputError(
      `${name} has the amplitude ${describe(amplitude)}; give a finite number or a function of time.`,
    );
  const lines = axisNames.map((): LineFunction | undefined => undefined);
  for (const [axis, line] of Object.entries(given)) {
    if (line !== undefined && typeof line !== 'function')
      throw new InputError(`${name} has ${describe(line)} as its ${axis} line; give a function.`);
    lines[modeNamed(axis, axisNames, name)] = line;
  }
  let leaves: TrainLeaf[] = amplitude === 0 ? [] : [{ amplitudes: [amplitude], lines, shapes: [] }];
  for (const shape of shapes) {
    const factors = leavesOfShape(shape, axisNames, name);
    if (leaves.length * factors.length > MOST_LEAVES)
      throw new InputError(
        `${name} multiplies out to over ${MOST_LEAVES} terms; give its sums as functions.`,
      );
    leaves = leaves.flatMap((leaf) => factors.map((factor) => times(leaf, factor)));
  }
  return leaves;
}

/** `name` is for messages. */
export function trainLeaves(
  field: TrainField,
  axisNames: readonly string[],
  name: string,
  depth = 0,
): TrainLeaf[] {
  if (depth > DEEPEST)
    throw new InputError(`${name} is nested over ${DEEPEST} deep; give a flat array of terms.`);
  if (typeof field === 'number') return leavesOfProduct({ amplitude: field }, axisNames, name);
  if (Array.isArray(field)) return field.flatMap((term) => trainLeaves(term, axisNames, name, depth + 1));
  if (typeof field === 'object' && field !== null)
    return leavesOfProduct(field as ProductField, axisNames, name);
  throw new InputError(
    `${name} is ${describe(field)}; give a number, { amplitude, lines, shapes } or an array of those.`,
  );
}

/** The modes along which a leaf varies. */
export function modesOf({ lines, shapes }: TrainLeaf): number[] {
  return [
    ...new Set([
      ...lines.flatMap((line, mode) => (line ? [mode] : [])),
      ...shapes.flatMap(({ modes }) => modes),
    ]),
  ];
}
