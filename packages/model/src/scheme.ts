import {
  rungeKutta,
  schemeNamed,
  schemes,
  sdirk4,
  type ImplicitScheme,
  type Scheme,
  type Tableau,
} from '@rail/imex';
import { choiceOf, isTable, listOf, required, tableOf, textOf, type Entry } from './entry.js';
import { located, ModelError } from './errors.js';
import type { Scope, Values } from './formula/formula.js';
import { countUpTo, quantityOf, type Quantity } from './quantity.js';

const NAMES = [...schemes, sdirk4].map((scheme) => scheme.name);

function readRow(entry: Entry, scope: Scope): (values: Values) => number[] {
  const row = listOf(entry, 'a list of numbers').map((item) => quantityOf(item, scope));
  return (values) => row.map((item) => item.at(values));
}

function readTableau(entry: Entry, scope: Scope): (values: Values) => Tableau {
  const table = tableOf(entry, ['a', 'b', 'c', 'embedded']);
  const rows = listOf(required(table.a, entry, 'a', 'the rows of the Butcher table'), 'a list of rows');
  const a = rows.map((row) => readRow(row, scope));
  const b = readRow(required(table.b, entry, 'b', 'the weights of the stages'), scope);
  const [c, embedded] = [table.c, table.embedded].map((row) => row && readRow(row, scope));
  return (values) => ({
    a: a.map((row) => row(values)),
    b: b(values),
    embedded: embedded?.(values),
    ...(c && { c: c(values) }),
  });
}

function readOwnScheme(entry: Entry, scope: Scope): Quantity<Scheme> {
  const table = tableOf(entry, ['name', 'order', 'implicit', 'explicit']);
  const name = table.name && textOf(table.name, 'a name in quotes');
  if (schemes.some((scheme) => scheme.name === name?.trim().toLowerCase()))
    throw new ModelError(`${name} is the name of a built-in scheme; choose another.`, table.name?.place);
  const order = table.order && quantityOf(table.order, scope, countUpTo(6));
  const [implicit, explicit] = (['implicit', 'explicit'] as const).map((part) =>
    readTableau(required(table[part], entry, part, `${part} = { a = […], b = […] }`), scope),
  );
  return {
    place: entry.place,
    at: (values) =>
      located(entry.place, () =>
        rungeKutta({
          name,
          order: order?.at(values),
          implicit: implicit(values),
          explicit: explicit(values),
        }),
      ),
  };
}

/** A scheme's name, or a pair of Butcher tables. */
export function readScheme(entry: Entry, scope: Scope): Quantity<Scheme | ImplicitScheme> {
  if (isTable(entry)) return readOwnScheme(entry, scope);
  const name = choiceOf(entry, NAMES, 'scheme');
  const scheme = name === sdirk4.name ? sdirk4 : schemeNamed(name);
  return { place: entry.place, at: () => scheme };
}
