// The words and tables of walls are read as [boundary] reads them, and then stated as equations.
import type { Wall } from '@rail/spectral';
import { isTable, membersOf, type Entry } from '../../entry.js';
import { ModelError, quoted, suggestion } from '../../errors.js';
import type { Expression } from '../../formula/expression.js';
import type { Scope, Values } from '../../formula/formula.js';
import { readWalls, type Walls } from '../../sections/walls.js';
import { minus, plus, replaced, scaled, ZERO } from '../algebra/arithmetic.js';
import type { Space } from '../algebra/space.js';
import { SIDES } from '../sort/sorted.js';
import type { Condition } from '../sort/wall-site.js';
import type { Evaluator } from '../text/evaluator.js';
import { parseEquation, parseValue, type Names, type ParsedValue } from '../text/syntax.js';
import type { DomainAxis } from './domain.js';

const DATA_KEYS = ['value', 'derivative', 'flux', 'inflow'];

/** What a file says of one axis of one field. */
export interface AxisBoundary {
  readonly entry: Entry;
  /** Missing on an axis that is said to be periodic. */
  readonly grid?: Walls['grid'];
  conditions(evaluator: Evaluator, values: Values): (Condition | undefined)[];
}

interface Context {
  readonly field: string;
  readonly names: Names;
  readonly scope: Scope;
}

const isEquation = ({ value }: Entry): boolean => typeof value === 'string' && value.includes('=');

function conditionOf(
  space: Space,
  field: string,
  axis: string,
  wall: Wall,
  data: Expression,
): Omit<Condition & { kind: 'equation' }, 'place'> | { kind: 'flux' | 'open'; data: Expression } {
  if (wall === 'no-flux' || wall === 'open') return { kind: wall === 'open' ? 'open' : 'flux', data };
  const [a, b] = typeof wall === 'object' ? wall.robin : wall === 'dirichlet' ? [1, 0] : [0, 1];
  const left = plus(scaled(a, space.value(field)), scaled(b, space.slope(field, axis)));
  return { kind: 'equation', residual: minus(left, data) };
}

/**
 * The entry as `readWalls` can take it. A word stands in for each equation, and a symbol for each formula, since
 * that may have operators and definitions.
 */
function withStandIns(entry: Entry, data: Map<string, ParsedValue>, names: Names): Entry {
  if (isEquation(entry)) return { ...entry, value: 'neumann' };
  if (!isTable(entry)) return entry;
  const given = membersOf(entry, 'a table');
  const members = [...given].map(([key, member]): [string, Entry] => {
    if (SIDES.some((side) => side === key)) return [key, withStandIns(member, data, names)];
    if (!DATA_KEYS.includes(key)) return [key, member];
    const symbol = `$${data.size}`;
    data.set(symbol, parseValue(member, names));
    return [key, { place: member.place, keyPlace: member.keyPlace, value: symbol }];
  });
  return { ...entry, value: new Map(members) };
}

/** The centre is no wall, but it does no harm to say that nothing passes it. */
function requireNoWallAtCentre(condition: Condition, axis: string, field: string): void {
  const given = condition.kind === 'equation' ? condition.residual : condition.data;
  if (condition.kind === 'flux' && given === ZERO) return;
  if (condition.kind === 'equation' && given.kind === 'symbol' && given.name === `d${axis}(${field})`) return;
  throw new ModelError(
    `There is no wall at ${axis} = 0, the centre; remove lower, and give upper alone.`,
    condition.place,
  );
}

function readAxisBoundary(
  entry: Entry,
  axis: DomainAxis,
  isShared: boolean,
  { field, names, scope }: Context,
): AxisBoundary {
  const members = isTable(entry) ? membersOf(entry, 'a table') : new Map<string, Entry>();
  const ends = SIDES.map((side) => members.get(side) ?? entry);
  const equations = ends.map((end) =>
    isEquation(end) ? parseEquation(end, names, `${field} = 0`) : undefined,
  );
  const lacksLower = !!axis.geometry && members.has('upper') && !members.has('lower');
  const filled = lacksLower
    ? { ...entry, value: new Map([...members, ['lower', { value: 'no-flux', place: entry.place }]]) }
    : entry;
  const data = new Map<string, ParsedValue>();
  const plain = withStandIns(filled, data, names);
  const walls = readWalls(plain, { ...scope, variables: [...data.keys()] });
  if (!walls && axis.geometry)
    throw new ModelError(`${axis.name} is a radius, which cannot be periodic; give it a wall.`, entry.place);

  function conditionAt(
    side: number,
    evaluator: Evaluator,
    values: Values,
    { ends: readers }: Walls,
  ): Condition {
    const [{ place }, equation] = [ends[side], equations[side]];
    if (equation) return { kind: 'equation', residual: evaluator.residual(equation), place, isShared };
    const { wall, data: formula } = readers[side](values);
    const given = formula
      ? replaced(formula.expression, (name) => evaluator.scalar(data.get(name) as ParsedValue))
      : ZERO;
    return { ...conditionOf(evaluator.space, field, axis.name, wall, given), place, isShared };
  }

  return {
    entry,
    grid: walls?.grid,
    conditions(evaluator, values) {
      if (!walls) return [];
      const [lower, upper] = SIDES.map((_, side) => conditionAt(side, evaluator, values, walls));
      const hasCentre = !!axis.geometry && axis.range(values).from === 0;
      if (hasCentre && members.has('lower')) requireNoWallAtCentre(lower, axis.name, field);
      return [hasCentre || lacksLower ? undefined : lower, upper];
    },
  };
}

/** Refuses a key of a table of walls that is none of these axes. */
export function requireAxisKeys(
  table: Entry,
  axes: readonly string[],
  lacks: (axis: string) => string,
): void {
  for (const [key, { keyPlace, place }] of membersOf(table, 'a table with walls for each axis')) {
    if (axes.includes(key.normalize('NFKC'))) continue;
    const remedy = axes.length > 0 ? `remove this wall, or ${suggestion('', axes)}` : 'remove this wall.';
    throw new ModelError(`${lacks(quoted(key))}; ${remedy}`, keyPlace ?? place);
  }
}

/**
 * The walls of one field, by axis.
 *
 * @param own - Its `boundary`: one wall for all axes, or a table by axis.
 * @param common - The [boundary] section, for the axes that `own` leaves out.
 */
export function readBoundary(
  own: Entry | undefined,
  common: Entry | undefined,
  axes: readonly DomainAxis[],
  context: Context,
): Map<string, AxisBoundary> {
  const byAxis = (table: Entry | undefined): Map<string, Entry> =>
    new Map(
      [...(table ? membersOf(table, 'a table') : [])].map(([key, entry]) => [key.normalize('NFKC'), entry]),
    );
  const keys = own && isTable(own) ? [...byAxis(own).keys()] : [];
  const isWallKey = (key: string): boolean =>
    [...DATA_KEYS, 'robin'].includes(key) && !context.names.axes.includes(key);
  const isShared = !!own && (!isTable(own) || keys.some(isWallKey));
  if (own && !isShared)
    requireAxisKeys(
      own,
      axes.map(({ name }) => name),
      (axis) => `${context.field} lies on no axis ${axis}`,
    );
  if (own && isShared && axes.length === 0)
    throw new ModelError(`${context.field} lies on no axis, so it has no walls; remove this.`, own.place);
  const entries = new Map([...byAxis(common), ...(isShared ? [] : byAxis(own))]);
  return new Map(
    axes.flatMap((axis): [string, AxisBoundary][] => {
      const entry = isShared ? own : entries.get(axis.name);
      return entry ? [[axis.name, readAxisBoundary(entry, axis, isShared, context)]] : [];
    }),
  );
}
