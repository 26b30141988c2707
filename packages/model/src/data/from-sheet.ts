// The layouts of a CSV table: columns of coordinates and values, a matrix with its coordinates, or bare values.
import type { CsvSheet } from '@rail/io';
import { unwanted, type Entry } from '../entry.js';
import { ModelError, pointText, quoted, suggestion } from '../errors.js';
import {
  denseContent,
  listText,
  type Content,
  type Expectation,
  type Placement,
  type SourceKeys,
} from './source.js';

const TIME_WORDS = ['time', 'times'];

/** A heading without its unit, as in "t [s]", "x (m)", "x / m" or "x_m". */
const bare = (heading: string): string =>
  heading
    .normalize('NFKC')
    .replace(/\s*[([/,].*$|\s+in\s.*$/s, '')
    .trim();
const plain = (text: string): string =>
  text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_-]+/g, ' ')
    .trim();

const listed = (coordinates: ArrayLike<number>): Placement => ({ kind: 'listed', coordinates });
const distinct = (values: Float64Array): number[] => [...new Set(values)].sort((a, b) => a - b);

class Sheet {
  readonly columns: number[];

  constructor(
    readonly csv: CsvSheet,
    readonly expected: Expectation,
  ) {
    this.columns = [...csv.isNumeric.keys()];
  }

  fail(reason: string): never {
    throw new ModelError(`${quoted(this.expected.path)} ${reason}`, this.expected.place);
  }

  titleOf(column: number): string {
    const { headings } = this.csv;
    return (headings.find((row) => row.every((cell) => cell)) ?? headings.at(-1))?.[column] ?? '';
  }

  /** The best matches of a name among some columns: as written, or without a unit, or in any case. */
  headed(name: string, among = this.columns): number[] {
    const tests = [
      (heading: string) => heading === name,
      (heading: string) => bare(heading) === name,
      (heading: string) => name === 't' && TIME_WORDS.includes(plain(bare(heading)).split(' ')[0]),
      (heading: string) => [heading, bare(heading)].some((each) => plain(each) === plain(name)),
    ];
    const matches = tests.map((test) => among.filter((k) => this.csv.headings.some((row) => test(row[k]))));
    return matches.find(({ length }) => length > 0) ?? [];
  }

  /** Throws on a missing value. */
  whole(column: number): Float64Array {
    const values = this.csv.column(column);
    const gap = values.findIndex(Number.isNaN);
    if (gap >= 0)
      this.fail(`lacks a value in line ${this.csv.lines[gap]}, column ${column + 1}; fill it in.`);
    return values;
  }

  /** Row i and column j become entry (i, j). */
  matrix(columns: readonly number[]): Content {
    const rows = this.csv.lines.length;
    const data = new Float64Array(rows * columns.length);
    columns.forEach((column, j) => data.set(this.whole(column), j * rows));
    return denseContent(
      [rows, columns.length].filter((size) => size > 1),
      data,
    );
  }
}

function namedColumn(sheet: Sheet, key: Entry): number {
  const { columns, expected } = sheet;
  if (typeof key.value !== 'string') {
    if (columns.includes((key.value as number) - 1)) return (key.value as number) - 1;
    throw unwanted(key, `a heading in quotes, or a number from 1 to ${columns.length}`);
  }
  const found = sheet.headed(key.value);
  if (found.length === 1) return found[0];
  const remedy =
    found.length > 0 || sheet.csv.headings.length === 0
      ? 'give its number, from 1.'
      : suggestion(
          key.value,
          columns.map((k) => sheet.titleOf(k)),
        );
  throw new ModelError(
    `${quoted(expected.path)} has ${found.length || 'no'} columns ${quoted(key.value)}; ${remedy}`,
    key.place,
  );
}

function valueColumn(sheet: Sheet, key: Entry | undefined, free: readonly number[]): number {
  if (key) return namedColumn(sheet, key);
  const { csv, expected } = sheet;
  // rail's own slices have a column for the axis across them.
  const isAcross = (k: number): boolean =>
    /^[xyz]$/.test(sheet.titleOf(k)) && new Set(csv.column(k)).size === 1;
  const isIndex = (k: number): boolean => csv.headings.length > 0 && k === 0 && sheet.titleOf(k) === '';
  const numeric = free.filter((k) => csv.isNumeric[k] && !isAcross(k) && !isIndex(k));
  const own = expected.name ? sheet.headed(expected.name, numeric) : [];
  const candidates = [own, numeric, free].find(({ length }) => length > 0);
  if (!candidates) return sheet.fail('has coordinates but no values; add a column for them.');
  if (candidates.length === 1) return candidates[0];
  const titles = candidates
    .slice(0, 20)
    .map((k) => (sheet.titleOf(k) ? quoted(sheet.titleOf(k)) : String(k + 1)));
  return sheet.fail(
    `has values in the columns ${titles.join(', ')}; choose one, as with column = ${titles[0]}.`,
  );
}

/** A curve may have gaps, which are bridged. Rows that say the same count once. */
function curve(sheet: Sheet, coordinate: number, column: number): Content {
  const { csv, expected } = sheet;
  const [places, values] = [csv.column(coordinate), csv.column(column)];
  const known = new Map<number, number>();
  const gaps: number[] = [];
  values.forEach((value, row) => {
    const [place, line] = [places[row], csv.lines[row]];
    if (Number.isNaN(value)) return void (Number.isNaN(place) || gaps.push(line));
    if (Number.isNaN(place)) sheet.fail(`lacks a coordinate in line ${line}; fill it in.`);
    if ((known.get(place) ?? value) !== value)
      sheet.fail(
        `has a second value at ${place}, in line ${line}; give each coordinate once. For jumps, add interpolation = "previous".`,
      );
    known.set(place, value);
  });
  if (known.size < 2)
    sheet.fail('has values at fewer than two points; give more, or write the number itself.');
  const more = gaps.length > 1 ? ` and ${gaps.length - 1} more` : '';
  return {
    ...denseContent([known.size], Float64Array.from(known.values())),
    placements: [listed([...known.keys()])],
    warnings: gaps
      .slice(0, 1)
      .map(
        (line) =>
          `${quoted(expected.path)} lacks a value in line ${line}${more}, so the values around are joined across. Fill in or remove such lines.`,
      ),
  };
}

/** A row for each point of a rectangular grid, in any order. */
function longTable(sheet: Sheet, coordinates: readonly number[], column: number): Content {
  if (coordinates.length === 1) return curve(sheet, coordinates[0], column);
  const [places, values] = [coordinates.map((k) => sheet.whole(k)), sheet.whole(column)];
  const axes = places.map(distinct);
  const shape = axes.map(({ length }) => length);
  const count = shape.reduce((a, b) => a * b);
  if (count > values.length)
    sheet.fail(
      `has ${values.length} rows, but its coordinates span a grid of ${shape.join('×')} points; give a value at each of them. Scattered points must first be interpolated to a grid.`,
    );
  const positions = axes.map((axis) => new Map(axis.map((place, j) => [place, j])));
  const data = new Float64Array(count).fill(NaN);
  values.forEach((value, row) => {
    const at = positions.reduceRight(
      (index, position, k) => index * shape[k] + (position.get(places[k][row]) as number),
      0,
    );
    if (!Number.isNaN(data[at]) && data[at] !== value) {
      const point = Object.fromEntries(
        coordinates.map((k, axis) => [sheet.titleOf(k) || `column ${k + 1}`, places[axis][row]]),
      );
      sheet.fail(
        `has a second value${pointText(point)}, in line ${sheet.csv.lines[row]}; give each point once.`,
      );
    }
    data[at] = value;
  });
  if (data.some(Number.isNaN))
    sheet.fail(`lacks some points of its ${shape.join('×')} grid; give a value at each of them.`);
  return { ...denseContent(shape, data), placements: axes.map(listed) };
}

/** The first column has the coordinates of the rows, and the heading those of the columns. */
function framedMatrix(sheet: Sheet, [corner, ...heading]: readonly string[]): Content {
  const { csv, expected } = sheet;
  const named = corner
    .split(/[\\/|]/)
    .map((name) => name.trim())
    .filter((name) => expected.variables.includes(name));
  const others = named.length === 1 ? expected.usual.filter((name) => name !== named[0]) : [];
  const axes = [...named, ...others];
  return {
    ...sheet.matrix(sheet.columns.slice(1)),
    ...(axes.length === 2 && { axes }),
    placements: [listed(sheet.whole(0)), listed(heading.map(csv.numberIn))],
  };
}

/** The row and column numbers that pandas adds are dropped. Any other frame may be a first value that is mistyped. */
function numberedMatrix(sheet: Sheet, [corner, ...heading]: readonly string[]): Content {
  const lists = [sheet.whole(0), heading.map(sheet.csv.numberIn)];
  if (lists.every((list) => [...list].every((value, j) => value === j)))
    return sheet.matrix(sheet.columns.slice(1));
  return sheet.fail(
    `starts with ${corner ? quoted(corner) : 'an empty cell'} and not with a number; mend that cell, or remove points if the first row and column are coordinates.`,
  );
}

/** The columns that are headed by an axis or by t, and that vary. */
function coordinateColumns(
  sheet: Sheet,
  taken: number | undefined,
): { columns: Map<string, number>; fixed: number[] } {
  const { expected, csv } = sheet;
  const [columns, fixed] = [new Map<string, number>(), [] as number[]];
  for (const name of expected.axes ?? expected.variables) {
    const free = sheet.columns.filter((k) => k !== taken && ![...columns.values(), ...fixed].includes(k));
    // T is more often a temperature than the time, unless it comes first.
    const found = sheet
      .headed(name, free)
      .filter((k) => name !== 't' || k === 0 || bare(sheet.titleOf(k)) !== 'T');
    if (found.length > 1) sheet.fail(`has ${found.length} columns for ${name}; remove all but one.`);
    if (found.length === 0) continue;
    if (new Set(csv.column(found[0])).size > 1) columns.set(name, found[0]);
    else fixed.push(found[0]);
  }
  return { columns, fixed };
}

function spansGrid(sheet: Sheet, columns: readonly number[]): boolean {
  const sizes = columns.map((k) => new Set(sheet.csv.column(k)).size);
  return sizes.every((size) => size > 1) && sizes.reduce((a, b) => a * b) === sheet.csv.lines.length;
}

/** The heading of a matrix, which has numbers. Under a full row of names, such a row is data with a mistyped start. */
function frameOf({ headings, numberIn }: CsvSheet): readonly string[] | undefined {
  const row = headings.find((cells) => cells.slice(1).every((cell) => cell));
  return row && row.length > 2 && row.slice(1).every((cell) => !Number.isNaN(numberIn(cell)))
    ? row
    : undefined;
}

export function sheetContent(csv: CsvSheet, keys: SourceKeys, expected: Expectation): Content {
  const sheet = new Sheet(csv, expected);
  const { columns } = sheet;
  const frame = frameOf(csv);
  if (frame && !keys.column) {
    if (!Number.isNaN(csv.numberIn(frame[0]))) return sheet.matrix(columns);
    return keys.points ? numberedMatrix(sheet, frame) : framedMatrix(sheet, frame);
  }
  const taken = keys.column && namedColumn(sheet, keys.column);
  const { columns: named, fixed } = coordinateColumns(sheet, taken);
  const free = columns.filter((k) => !fixed.includes(k));
  const withValues = (coordinates: readonly number[]): Content => {
    if (keys.points)
      throw new ModelError(
        `${quoted(expected.path)} has its own coordinates; remove points.`,
        keys.points.place,
      );
    const column = valueColumn(
      sheet,
      keys.column,
      free.filter((k) => !coordinates.includes(k)),
    );
    const last = csv.headings.at(-1);
    if (last && !Number.isNaN(csv.numberIn(last[column])) && keys.column?.value !== last[column])
      sheet.fail(
        `has ${quoted(last[coordinates[0]])} in its first row of values, above line ${csv.lines[0]}; give a finite number.`,
      );
    const title = sheet.titleOf(column);
    return { ...longTable(sheet, coordinates, column), part: `column ${title ? quoted(title) : column + 1}` };
  };
  if (named.size > 3)
    sheet.fail(`has columns for ${[...named.keys()].join(', ')}; give at most three coordinates.`);
  if (named.size > 0 && named.size === (expected.axes?.length ?? named.size))
    return { ...withValues([...named.values()]), axes: [...named.keys()] };
  if (keys.points || columns.length === 1 || csv.lines.length === 1)
    return sheet.matrix(taken === undefined ? columns : [taken]);
  // No heading names a coordinate, so the first columns are taken for them.
  const count =
    expected.axes?.length ??
    (columns.length === 2 || taken !== undefined ? 1 : Math.max(1, expected.usual.length));
  const leading = free.filter((k) => k !== taken).slice(0, count);
  const isLong = free.length > count && (count === 1 || spansGrid(sheet, leading));
  if (isLong) return withValues(leading);
  if (csv.headings.length === 0) return sheet.matrix(columns);
  return sheet.fail(
    `has no column for each of ${listText(expected.axes ?? expected.usual)}; head the coordinates with these names, or give points for a matrix of values alone.`,
  );
}
