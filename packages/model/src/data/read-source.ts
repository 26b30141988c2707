// From { file = … } to an array whose axes and points are known.
import type { DataFile } from '@rail/io';
import { choiceOf, isList, listOf, required, tableOf, textOf, type Entry } from '../entry.js';
import { located, ModelError, quoted, suggestion, type Place } from '../errors.js';
import type { Scope } from '../formula/formula.js';
import { INTERPOLATIONS, type Interpolation } from './dimension.js';
import type { FileReader } from './files.js';
import { archiveContent, snapshotContent } from './from-archive.js';
import { sheetContent } from './from-sheet.js';
import { pointsEntries, readPlacement, type PointsContext } from './points.js';
import {
  denseContent,
  listText,
  SOURCE_KEYS,
  type Content,
  type Expectation,
  type Placement,
  type SourceKeys,
} from './source.js';

/** Data, before the box has its size. */
export interface Source extends Content {
  readonly path: string;
  readonly place: Place;
  /** Its name under [data]. */
  readonly name?: string;
  /** Missing if nothing tells. A formula must then give its arguments. */
  readonly axes?: readonly string[];
  /** Missing if nothing tells. The values then lie at the points of the run's own grid. */
  readonly placements?: readonly Placement[];
  readonly interpolation: Interpolation;
  /** Whether its end values may stand in beyond its coordinates. */
  readonly holds: boolean;
}

export interface SourceContext extends Pick<Expectation, 'name' | 'variables' | 'usual'> {
  readonly scope: Scope;
  readonly open: FileReader;
  /** Whether a curve with no heading can only lie along the usual axis, and is no time series. */
  readonly isAlongUsual: boolean;
}

const KIND_NAMES = { array: 'one array', archive: 'an archive', snapshot: 'a snapshot', sheet: 'a table' };
const KINDS_OF_KEY = {
  array: ['archive', 'snapshot'],
  field: ['archive', 'snapshot'],
  column: ['sheet'],
  decimal: ['sheet'],
  points: ['array', 'archive', 'sheet'],
};

function readAxes(entry: Entry, variables: readonly string[]): string[] {
  const items = isList(entry) ? listOf(entry, 'a list of axes') : [entry];
  const names = items.map((item) => textOf(item, `the name of an axis, or "t"`).trim().normalize('NFKC'));
  names.forEach((name, k) => {
    if (!variables.includes(name))
      throw new ModelError(
        `The problem has no axis ${quoted(name)}; ${suggestion(name, variables)}`,
        items[k].place,
      );
    if (names.indexOf(name) < k)
      throw new ModelError('This axis is named twice; remove one.', items[k].place);
  });
  return names;
}

function readDecimal(entry: Entry): '.' | ',' {
  const mark = textOf(entry, '"." or ","').trim();
  if (mark === '.' || mark === ',') return mark;
  throw new ModelError(`This is ${quoted(mark)}; give "." or ",".`, entry.place);
}

function contentOf(
  file: DataFile,
  keys: SourceKeys,
  expected: Expectation,
  points: readonly Entry[],
): Content {
  for (const [key, kinds] of Object.entries(KINDS_OF_KEY)) {
    const entry = keys[key as keyof typeof KINDS_OF_KEY];
    if (entry && !kinds.includes(file.kind))
      throw new ModelError(
        `${quoted(expected.path)} is ${KIND_NAMES[file.kind]}, which needs no ${key}; remove it.`,
        entry.keyPlace ?? entry.place,
      );
  }
  if (file.kind === 'sheet') return sheetContent(file.sheet, keys, expected);
  if (file.kind === 'snapshot') return snapshotContent(file.fields, keys, expected);
  if (file.kind === 'archive')
    return archiveContent(
      file,
      keys,
      expected,
      points.map(({ value }) => String(value)),
    );
  return denseContent(file.array.shape, file.array.data);
}

function usualAxes(
  { shape, stored, placements }: Content,
  { usual, isAlongUsual }: SourceContext,
): readonly string[] | undefined {
  if (shape.length === 0) return [];
  if (shape.length === 1 && placements && !isAlongUsual) return undefined;
  if (shape.length === usual.length) return usual;
  return stored.length === usual.length ? usual.filter((_, k) => stored[k] > 1) : undefined;
}

function placementsOf(
  entries: readonly Entry[] | Entry,
  { shape }: Content,
  points: Entry,
  context: PointsContext,
): Placement[] {
  if ('value' in entries) {
    const placement = readPlacement(entries, context);
    return shape.map(() => placement);
  }
  if (entries.length === shape.length) return entries.map((entry) => readPlacement(entry, context));
  throw new ModelError(
    `This has ${entries.length} entries, but ${quoted(context.expected.path)} is ${shape.join('×')}; give one for each dimension.`,
    points.place,
  );
}

function requireConsistent(
  { path, place, shape, axes, placements = [] }: Source,
  variables: readonly string[],
): void {
  const fail = (reason: string): never => {
    throw new ModelError(`${quoted(path)} ${reason}`, place);
  };
  const size = shape.join('×') || 'one number';
  if (axes && axes.length !== shape.length)
    fail(`is ${size}, but its axes are ${listText(axes)}; give one axis for each dimension.`);
  const stray = axes?.find((name) => !variables.includes(name));
  if (stray)
    fail(
      `lies along ${stray}, which the problem lacks; name its axes in their order, as in axes = ${listText(variables.slice(0, shape.length))}.`,
    );
  placements.forEach((placement, k) => {
    const along = axes ? `along ${axes[k]}` : `in dimension ${k + 1}`;
    if (placement.kind === 'listed' && placement.coordinates.length !== shape[k]) {
      const order =
        axes && axes.length > 1
          ? `, or give the array's order, as in axes = ${listText(axes.toReversed())}`
          : '';
      fail(
        `is ${size}, but has ${placement.coordinates.length} coordinates ${along}; give one for each value${order}.`,
      );
    }
    if (axes?.[k] === 't' && ['even', 'cells', 'grid'].includes(placement.kind))
      fail(
        'needs its own times, since the end of a run may change; give them, as in points = { t = { from = 0, to = 10 } }.',
      );
  });
}

export function readSource(entry: Entry, context: SourceContext): Source {
  const { name, variables, usual, scope, open } = context;
  const table = tableOf(entry, SOURCE_KEYS);
  const keys = { ...table, file: required(table.file, entry, 'file', 'file = "data.npy"') };
  const { place } = keys.file;
  const path = textOf(keys.file, 'the path of an .npy, .npz or .csv file');
  const expected: Expectation = {
    path,
    place,
    name,
    variables,
    usual,
    axes: keys.axes && readAxes(keys.axes, variables),
  };
  const interpolation = keys.interpolation
    ? choiceOf(keys.interpolation, INTERPOLATIONS, 'interpolation')
    : 'auto';
  const holds = !!keys.outside && choiceOf(keys.outside, ['hold', 'error'], 'choice') === 'hold';
  const points = keys.points && pointsEntries(keys.points, expected);
  const file = open(path, place, { decimal: keys.decimal && readDecimal(keys.decimal) });
  const content = located(place, () => contentOf(file, keys, expected, [points?.entries ?? []].flat()));
  const archive = file.kind === 'archive' ? file : undefined;
  const source: Source = {
    ...content,
    path,
    place,
    name,
    interpolation,
    holds,
    axes: expected.axes ?? points?.axes ?? content.axes ?? usualAxes(content, context),
    ...(keys.points &&
      points && {
        placements: placementsOf(points.entries, content, keys.points, { expected, scope, open, archive }),
      }),
  };
  requireConsistent(source, variables);
  return source;
}
