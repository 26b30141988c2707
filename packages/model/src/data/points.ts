// The key `points`, which says where an array's values lie.
import {
  choiceOf,
  isList,
  isTable,
  listOf,
  membersOf,
  required,
  tableOf,
  unwanted,
  type Entry,
} from '../entry.js';
import { located, ModelError, quoted, suggestion } from '../errors.js';
import type { Scope } from '../formula/formula.js';
import { quantityOf } from '../quantity.js';
import type { FileReader } from './files.js';
import { coordinatesIn, type Archive } from './from-archive.js';
import type { Expectation, Placement } from './source.js';

const WORDS = ['even', 'cells', 'grid'] as const;
const WANTED =
  '"even", "cells", "grid", a list of coordinates, { from = 0, to = 1 } or the path of a file of coordinates';

export interface PointsContext {
  readonly expected: Expectation;
  readonly scope: Scope;
  readonly open: FileReader;
  /** The data's own file, whose other arrays may be its coordinates. */
  readonly archive?: Archive;
}

const isOne = ({ value }: Entry): boolean =>
  value instanceof Map
    ? ['from', 'to', 'file'].some((key) => value.has(key))
    : !Array.isArray(value) || value.every((item: Entry) => typeof item.value === 'number');

/** The entry for each dimension, or one for all. A table by axis also names the axes, in the problem's order. */
export function pointsEntries(
  points: Entry,
  { variables, axes }: Expectation,
): { entries: readonly Entry[] | Entry; axes?: readonly string[] } {
  if (isOne(points)) return { entries: points };
  if (isList(points)) return { entries: listOf(points, WANTED) };
  const members = new Map(
    [...membersOf(points, WANTED)].map(([key, entry]) => [key.normalize('NFKC'), entry]),
  );
  const known = axes ?? variables;
  for (const [key, { keyPlace, place }] of members) {
    if (!known.includes(key))
      throw new ModelError(
        `The data has no axis ${quoted(key)}; ${suggestion(key, known)}`,
        keyPlace ?? place,
      );
  }
  const named = axes ?? variables.filter((name) => members.has(name));
  return {
    axes: named,
    entries: named.map((name) => required(members.get(name), points, name, `${name} = "even", say`)),
  };
}

function coordinatesFrom(path: string, { place }: Entry, { open }: PointsContext): Placement {
  const file = open(path, place);
  const coordinates = located(place, () => {
    if (file.kind === 'array' && file.array.shape.filter((size) => size > 1).length === 1)
      return file.array.data;
    if (file.kind !== 'sheet') return undefined;
    const { isNumeric, lines, column } = file.sheet;
    if (isNumeric.length === 1) return column(0);
    return lines.length === 1 ? Float64Array.from(isNumeric, (_, k) => column(k)[0]) : undefined;
  });
  if (coordinates?.every(Number.isFinite)) return { kind: 'listed', coordinates };
  throw new ModelError(
    `${quoted(path)} is no list of coordinates; give a 1d .npy array, or a CSV file of one column.`,
    place,
  );
}

export function readPlacement(entry: Entry, context: PointsContext): Placement {
  const { value } = entry;
  const { archive, scope, expected } = context;
  if (isList(entry)) {
    const coordinates = listOf(entry, WANTED).map((item) => {
      if (Number.isFinite(item.value)) return item.value as number;
      throw unwanted(item, 'a finite number');
    });
    return { kind: 'listed', coordinates };
  }
  if (isTable(entry)) {
    const { from, to, file } = tableOf(entry, ['from', 'to', 'file']);
    if (file && !from && !to) return coordinatesFrom(String(file.value), file, context);
    if (file)
      throw new ModelError('Coordinates come from a file or from a range; remove one of them.', file.place);
    const [first, last] = [
      required(from, entry, 'from', 'from = 0, say'),
      required(to, entry, 'to', 'to = 1, say'),
    ];
    return { kind: 'span', from: quantityOf(first, scope), to: quantityOf(last, scope) };
  }
  if (typeof value !== 'string') throw unwanted(entry, WANTED);
  if (archive?.shapes.has(value) && !WORDS.some((word) => word === value))
    return located(entry.place, () => coordinatesIn(archive, value, expected));
  return /\.\w+$/.test(value)
    ? coordinatesFrom(value, entry, context)
    : { kind: choiceOf(entry, WORDS, 'kind of points') };
}
