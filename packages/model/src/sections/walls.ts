import type { Wall } from '@rail/spectral';
import { choiceOf, isTable, listOf, required, tableOf, type Entry } from '../entry.js';
import { ModelError } from '../errors.js';
import { call, constant } from '../formula/expression.js';
import { formulaOf, type Formula, type Scope, type Values } from '../formula/formula.js';
import { quantityOf } from '../quantity.js';

/** A wall's kind and its data, once the parameters have their values. */
type WallReader = (values: Values) => { readonly wall: Wall; readonly data?: Formula };

/** How an axis with walls ends, and how it is discretized. */
export interface Walls {
  readonly ends: readonly WallReader[];
  readonly grid: 'legendre' | 'fd2' | 'fd4';
}

const WORDS = ['dirichlet', 'neumann', 'no-flux', 'open'] as const;
const KINDS = { value: 'dirichlet', derivative: 'neumann', flux: 'no-flux', inflow: 'open' } as const;
const SIDES = ['lower', 'upper'] as const;
const CONDITION_KEYS = ['value', 'derivative', 'flux', 'inflow', 'robin'] as const;

type Condition = Partial<Record<(typeof CONDITION_KEYS)[number], Entry>>;

function readRobin(entry: Entry, data: Formula | undefined, { parameters }: Scope): WallReader {
  const items = listOf(entry, 'the a and b of a·u + b·∂u, as [a, b]', [2]);
  const pair = items.map((item) => quantityOf(item, { parameters }));
  return (values) => {
    const [a, b] = pair.map((each) => each.at(values));
    if (b !== 0) return { wall: { robin: [a, b] }, data };
    if (a === 0)
      throw new ModelError('Both coefficients are 0, which prescribes nothing; change one.', entry.place);
    return {
      wall: 'dirichlet',
      data: data && { ...data, expression: call('/', data.expression, constant(a)) },
    };
  };
}

/** The one condition among the keys of a table. */
function readCondition(table: Condition, { place }: Entry, scope: Scope): WallReader {
  const keys = (['value', 'derivative', 'flux', 'inflow'] as const).filter((key) => table[key]);
  if (table.robin ? keys.some((key) => key !== 'value') : keys.length !== 1) {
    const reason =
      'A wall takes one condition; give value, derivative, flux or inflow alone, or robin with its value.';
    throw new ModelError(reason, place);
  }
  const given = table[keys[0]];
  const data = given && formulaOf(given, scope);
  return table.robin ? readRobin(table.robin, data, scope) : () => ({ wall: KINDS[keys[0]], data });
}

function readWall(entry: Entry, scope: Scope): WallReader {
  if (isTable(entry)) return readCondition(tableOf(entry, CONDITION_KEYS), entry, scope);
  const wall = choiceOf(entry, WORDS, 'wall');
  return () => ({ wall });
}

/** An axis's entry under [boundary]: one wall for both ends, or a lower and an upper. A periodic axis has none. */
export function readWalls(entry: Entry, scope: Scope): Walls | undefined {
  if (!isTable(entry)) {
    const wall = choiceOf(entry, [...WORDS, 'periodic'], 'boundary');
    return wall === 'periodic' ? undefined : { ends: [() => ({ wall }), () => ({ wall })], grid: 'legendre' };
  }
  const table = tableOf(entry, [...SIDES, 'grid', ...CONDITION_KEYS]);
  const grid = table.grid ? choiceOf(table.grid, ['legendre', 'fd2', 'fd4'], 'grid') : 'legendre';
  const shared = CONDITION_KEYS.find((key) => table[key]);
  if (!shared) {
    const ends = SIDES.map((side) =>
      readWall(required(table[side], entry, side, `a wall, such as ${side} = "no-flux"`), scope),
    );
    return { ends, grid };
  }
  const side = SIDES.find((each) => table[each]);
  if (side) {
    throw new ModelError(
      `${shared} here stands for both ends, but ${side} is given too; move it to a wall, as in lower = { ${shared} = … }.`,
      table[shared]?.keyPlace ?? entry.place,
    );
  }
  const wall = readCondition(table, entry, scope);
  return { ends: [wall, wall], grid };
}
