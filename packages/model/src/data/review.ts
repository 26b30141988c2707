// Whether data fits a run, and what rail tells the user of it.
import { ModelError, printable, quoted } from '../errors.js';
import { enclose } from '../features/find-features.js';
import { symbolsOf, type Expression } from '../formula/expression.js';
import type { StatedAxis } from '../sections/make-axis.js';
import type { Gridded } from './interpolant.js';
import { covers, rounded } from './nodes.js';
import type { Source } from './read-source.js';

/** The times of a run. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface DataReview {
  /** For each file, how it was read. */
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

/** Data with at least this many points, of which the box holds at most two, is likely in other units. */
const MANY_POINTS = 8;

/** `sizes` are those of the grid along the data's axes. */
export function requireGridSize(
  { path, place, shape, stored }: Source,
  sizes: readonly number[],
  n = sizes,
): void {
  if (
    String(shape) === String(sizes) &&
    (stored.length < 3 || n.length < 3 || stored[2] === 1 || String(stored) === String(n))
  )
    return;
  throw new ModelError(
    `${quoted(path)} is ${stored.join('×') || 'one number'}, but the grid is ${n.join('×')}; say where its values lie, as with points = "even", or set n to the data's size. Its axes must be in the order of the problem's.`,
    place,
  );
}

/**
 * Throws if the box or the run reaches beyond the data, unless that may hold its end values.
 * Gives false where that cannot be told, since an argument depends on the solution.
 */
export function requireCovered(
  { path, place, holds, axes }: Source,
  { dimensions }: Gridded,
  args: readonly Expression[],
  box: readonly StatedAxis[],
  { start, end }: Span,
): boolean {
  const ranges = Object.fromEntries([
    ...box.map(({ name, from, to }) => [name, [from, to]]),
    ['t', [start, end]],
  ]);
  const isKnown = (each: Expression): boolean =>
    symbolsOf(each).every(({ name }) => Object.hasOwn(ranges, name));
  args.forEach((argument, k) => {
    const { nodes } = dimensions[k];
    const needed = isKnown(argument) && !holds && enclose(argument, ranges);
    if (!needed || covers(nodes, needed)) return;
    const [least, most] = needed.map(rounded);
    const name = axes?.[k] ?? (argument.kind === 'symbol' ? argument.name : 'coordinates');
    throw new ModelError(
      `${quoted(path)} has ${name} from ${rounded(nodes.from)} to ${rounded(nodes.to)}, but the run needs ${least === most ? least : `${least} to ${most}`}; check the units, extend the data, or add outside = "hold" to go on with its end values.`,
      place,
    );
  });
  return args.every(isKnown);
}

function assumed(
  { path, place, axes = [] }: Source,
  subject: string,
  box: readonly StatedAxis[],
): DataReview {
  const own = box.filter(({ name }) => axes.includes(name));
  const kindOf = ({ grid }: StatedAxis): string =>
    grid === 'legendre' ? 'Legendre points' : grid ? 'points from wall to wall' : 'cell centres';
  const kinds = own.map((axis) => `${kindOf(axis)} along ${axis.name}`).join(', ');
  const uneven = own.filter(({ grid }) => grid === 'legendre').map(({ name }) => name);
  const doubt = `${quoted(path)} is taken as values at the Legendre points, which are uneven along ${uneven.join(' and ')}. If it is from linspace, add points = "even"; for the centres of cells, points = "cells"; and if this is meant, points = "grid".`;
  return {
    notes: [`${subject}: it has no points, so it is assumed to lie at the grid's own: ${kinds}`],
    warnings: uneven.length > 0 ? [new ModelError(doubt, place).message] : [],
  };
}

/** Without `gridded`, the data says nothing of its points. `isHeld` is set if it may be asked for values that it lacks. */
export function reviewSource(
  source: Source,
  box: readonly StatedAxis[],
  gridded?: Gridded,
  isHeld = false,
): DataReview {
  const { path, place, name, part, axes, shape, core, holds } = source;
  const subject = `${name ? `${name} from ` : ''}${printable(path)}${part ? ` (${part})` : ''}`;
  if (shape.length === 0) return { notes: [`${subject}: the number ${rounded(core.data[0])}`], warnings: [] };
  if (!gridded) return assumed(source, subject, box);
  const doubts = [...(source.warnings ?? [])];
  const texts = gridded.dimensions.map(({ nodes, methodText }, k) => {
    const axis = box.find((each) => each.name === axes?.[k]);
    const isInside = (x: number): boolean => !axis || (axis.from <= x && x <= axis.to);
    if (axis && !holds && nodes.points.length >= MANY_POINTS && nodes.points.filter(isInside).length <= 2)
      doubts.push(
        `${quoted(path)} has ${axis.name} from ${rounded(nodes.from)} to ${rounded(nodes.to)}, so the box holds hardly any of its points. Check the units; for a matrix whose rows and columns are only numbered, add points.`,
      );
    return `${axes ? `${axes[k]} at ` : ''}${nodes.text}, ${methodText}`;
  });
  return {
    notes: [`${subject}: ${texts.join('; ')}${holds || isHeld ? '; its end values hold beyond them' : ''}`],
    warnings: doubts.map((doubt) => new ModelError(doubt, place).message),
  };
}
