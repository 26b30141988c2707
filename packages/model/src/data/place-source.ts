// Lays an array on the box, which gives it coordinates.
import { FlatMatrix, InputError, multiply } from '@rail/linalg';
import { DenseTensor, extremes, Tucker } from '@rail/tensor';
import { perMode } from '@rail/tensor/internal';
import { located, ModelError, quoted } from '../errors.js';
import type { Interval } from '../features/interval.js';
import type { Values } from '../formula/formula.js';
import type { StatedAxis } from '../sections/make-axis.js';
import { Dimension } from './dimension.js';
import type { Gridded } from './interpolant.js';
import { cellNodes, evenNodes, gridNodes, listedNodes, snapshotNodes, type Nodes } from './nodes.js';
import type { Source } from './read-source.js';
import { tellingLines, type Lines } from './smoothness.js';
import { listText, type Placement } from './source.js';

/** The most points of a local polynomial, by the number of dimensions. A value costs that to their power. */
const MOST_STENCIL = [0, 12, 12, 8];
/** A polynomial may pass the data's range by this part of it. */
const OVERSHOOT = 0.25;

/** What the values alone tell, which holds for every box. */
interface Profile {
  readonly lines: readonly Lines[];
  readonly range: Interval;
}

const profiles = new WeakMap<Source, Profile>();

function rangeOf({ core, factors }: Source): Interval {
  if (factors) {
    const one = new FlatMatrix(1, 1, Float64Array.of(1));
    const { least, greatest } = extremes(
      new Tucker(
        new DenseTensor(core.shape, core.data),
        perMode((mode) => factors[mode] ?? one),
      ),
    );
    return [least, greatest];
  }
  let [least, most] = [Infinity, -Infinity];
  for (let k = 0; k < core.data.length; k++) {
    if (core.data[k] < least) least = core.data[k];
    if (core.data[k] > most) most = core.data[k];
  }
  return [least, most];
}

function profileOf(source: Source): Profile {
  const { core, shape, factors } = source;
  const linesAlong = (mode: number): Lines =>
    tellingLines(core, mode).map((line) =>
      factors ? multiply(factors[mode], new FlatMatrix(line.length, 1, line)).data : line,
    );
  const profile = profiles.get(source) ?? {
    lines: shape.map((_, mode) => linesAlong(mode)),
    range: rangeOf(source),
  };
  profiles.set(source, profile);
  return profile;
}

/** Whether the last value of each line is its first again, as linspace gives it over a whole period. */
function repeatsEnd(lines: Lines): boolean {
  const largest = (i: number, j: number): number =>
    lines.reduce(
      (most, line) => Math.max(most, Math.abs((line.at(i) as number) - (line.at(j) as number))),
      0,
    );
  return lines[0].length > 2 && largest(0, -1) < 1e-3 * Math.min(largest(0, 1), largest(-1, -2));
}

function nodesOf(
  placement: Placement,
  lines: Lines,
  name: string,
  axis: StatedAxis | undefined,
  values: Values,
): Nodes {
  const count = lines[0].length;
  if (placement.kind === 'snapshot') return snapshotNodes(placement.axis, axis);
  if (placement.kind === 'listed') return listedNodes(placement.coordinates, axis, name);
  if (placement.kind === 'span') {
    const [from, to] = [placement.from.at(values), placement.to.at(values)];
    return listedNodes(
      Float64Array.from({ length: count }, (_, j) =>
        j === count - 1 ? to : from + (j * (to - from)) / (count - 1),
      ),
      axis,
      name,
    );
  }
  if (!axis) throw new InputError('This data lies along no axis of the box; give its coordinates as points.');
  if (!(axis.from < axis.to))
    throw new ModelError(
      `The axis runs from ${axis.from} to ${axis.to}; give the lower end first.`,
      axis.place,
    );
  if (placement.kind === 'even') return evenNodes(axis, count, repeatsEnd(lines));
  return placement.kind === 'cells' ? cellNodes(axis, count) : gridNodes(axis, count);
}

/** The axes of data that a formula names without arguments. */
export function requireAxes(
  { axes, path, place, shape, name, placements }: Source,
  box: readonly string[],
): readonly string[] {
  if (axes) return axes;
  const examples = shape.length === 1 ? [['t'], box.slice(0, 1)] : [[...box, 't'].slice(0, shape.length)];
  const calling = name && placements && shape.length === 1 ? `, or give its argument, as in ${name}(t)` : '';
  throw new ModelError(
    `Nothing says along which ${shape.length === 1 ? 'axis' : 'axes'} the ${shape.join('×')} values of ${quoted(path)} lie; add ${examples.map((each) => `axes = ${listText(each)}`).join(' or ')}${calling}.`,
    place,
  );
}

/** Data of one sign keeps it, and stays away from zero if it is. */
function withOvershoot([least, most]: Interval): Interval {
  const margin = OVERSHOOT * (most - least);
  return [
    least >= 0 ? Math.max(least - margin, least / 2) : least - margin,
    most <= 0 ? Math.min(most + margin, most / 2) : most + margin,
  ];
}

export function placeSource(source: Source, box: readonly StatedAxis[], values: Values): Gridded {
  const { core, shape, factors, placements, place } = source;
  const needsAxes = !placements || placements.some(({ kind }) => ['even', 'cells', 'grid'].includes(kind));
  const axes = needsAxes
    ? requireAxes(
        source,
        box.map(({ name }) => name),
      )
    : source.axes;
  const { lines, range } = profileOf(source);
  const dimensions = shape.map((_, k) => {
    const axis = box.find(({ name }) => name === axes?.[k]);
    return new Dimension({
      nodes: located(place, () =>
        nodesOf(placements?.[k] ?? { kind: 'grid' }, lines[k], axes?.[k] ?? 'the coordinate', axis, values),
      ),
      lines: lines[k],
      hasAllLines: lines[k].length * core.shape[k] === core.data.length,
      // A time series or a property's table is read as numpy.interp reads it.
      interpolation: source.interpolation === 'auto' && !axis ? 'linear' : source.interpolation,
      most: MOST_STENCIL[shape.length],
      factor: factors?.[k],
    });
  });
  const isSmooth = dimensions.some((dimension) => dimension.isSmooth);
  return { core, dimensions, range: isSmooth ? withOvershoot(range) : range, isClamped: !factors };
}
