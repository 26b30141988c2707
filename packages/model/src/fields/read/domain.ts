import type { Geometry } from '@rail/spectral';
import { choiceOf, isTable, listOf, membersOf, required, tableOf, type Entry } from '../../entry.js';
import { ModelError, type Place } from '../../errors.js';
import type { Scope, Values } from '../../formula/formula.js';
import { AXIS_END, quantityOf } from '../../quantity.js';
import type { NameRegister } from './names.js';

const MOST_AXES = 64;
const CARTESIAN = ['x', 'y', 'z'];

/** One axis of [domain]. */
export interface DomainAxis {
  readonly name: string;
  readonly place: Place;
  readonly geometry?: Geometry;
  range(values: Values): { from: number; to: number };
}

function readAxis(name: string, entry: Entry, scope: Scope): DomainAxis {
  const table = isTable(entry)
    ? tableOf(entry, ['range', 'geometry'])
    : { range: entry, geometry: undefined };
  const range = required(table.range, entry, 'range', 'range = [0, 1], say');
  const ends = listOf(range, 'an interval, as [from, to]', [2]).map((item) =>
    quantityOf(item, scope, AXIS_END),
  );
  const word =
    table.geometry && choiceOf(table.geometry, ['cartesian', 'cylindrical', 'spherical'], 'geometry');
  const geometry = word === 'cartesian' ? undefined : word;
  return {
    name,
    place: entry.place,
    geometry,
    range(values) {
      const [from, to] = ends.map((end) => end.at(values));
      if (!(from < to))
        throw new ModelError(
          `The axis runs from ${from} to ${to}; give [from, to] with from below to.`,
          range.place,
        );
      if (geometry && from < 0)
        throw new ModelError(`A radius cannot start at ${from}; give 0 or more.`, ends[0].place);
      return { from, to };
    },
  };
}

/** The axes, in the file's order. If all are named x, y or z, they are in that order instead. */
export function readDomain(domain: Entry, scope: Scope, names: NameRegister): DomainAxis[] {
  const entries = [...membersOf(domain, 'a table of axes, such as x = [0, 1]')].filter(
    ([key]) => key !== 'n',
  );
  if (entries.length === 0) required(undefined, domain, 'x', 'x = [0, 1], say');
  if (entries.length > MOST_AXES)
    throw new ModelError(
      `The axes are over the limit of ${MOST_AXES}; use fewer.`,
      entries[MOST_AXES][1].place,
    );
  const axes = entries.map(([key, entry]) => readAxis(names.declare(key, entry, 'an axis'), entry, scope));
  const isCartesian = axes.every(({ name }) => CARTESIAN.includes(name));
  return isCartesian ? axes.toSorted((a, b) => CARTESIAN.indexOf(a.name) - CARTESIAN.indexOf(b.name)) : axes;
}
