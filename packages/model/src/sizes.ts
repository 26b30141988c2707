import { MOST_POINTS } from '@rail/spectral/internal';
import type { Triple } from '@rail/tensor';
import { MODE_NAMES, perMode } from '@rail/tensor/internal';
import { isList, listOf, type Entry } from './entry.js';
import { ModelError } from './errors.js';
import type { Scope, Values } from './formula/formula.js';
import { countUpTo, quantityOf, type Quantity } from './quantity.js';

const COUNT = countUpTo(MOST_POINTS);

/** Which of x, y and z a problem has. */
export type Presence = Triple<boolean>;

/** The user's name for each of the solver's three or more axes, or undefined for one that the problem omits. */
export type AxisNames = readonly (string | undefined)[];

export const cartesianNames = (present: Presence): AxisNames =>
  perMode((mode) => (present[mode] ? MODE_NAMES[mode] : undefined));

/** The items of a list that has one for each axis of the problem, or else for each of the solver's. */
export function perAxis(entry: Entry, names: AxisNames): (Entry | undefined)[] {
  const modes = [...names.keys()].filter((mode) => names[mode]);
  if (modes.length === 1 && !isList(entry)) return names.map((name) => (name ? entry : undefined));
  const wanted = `a list with one value for each of ${modes.map((mode) => names[mode]).join(', ')}`;
  const items = listOf(entry, wanted, [modes.length, names.length]);
  return names.map((_, mode) => items[items.length === names.length ? mode : modes.indexOf(mode)]);
}

/** The points on each axis, or "auto" where rail chooses them. */
export type Sizes = readonly (number | 'auto')[];

function readSize(entry: Entry, scope: Scope): Quantity<number | 'auto'> {
  const word = typeof entry.value === 'string' ? entry.value.trim() : '';
  // A file's own parameter of this name keeps its meaning.
  const isAuto = word.toLowerCase() === 'auto' && !scope.parameters.has(word);
  return isAuto ? { place: entry.place, at: () => 'auto' } : quantityOf(entry, scope, COUNT);
}

/** The sizes of a file that gives no n. */
export function automaticSizes(names: AxisNames): Quantity<Sizes> {
  return { place: { key: 'domain.n' }, at: () => names.map((name) => (name ? 'auto' : 1)) };
}

/** n. One value leaves alone each axis that is omitted, or that has a single point in a list `before`. */
export function readSizes(
  entry: Entry,
  names: AxisNames,
  scope: Scope,
  before?: Quantity<Sizes>,
): Quantity<Sizes> {
  const { place } = entry;
  if (!isList(entry)) {
    const size = readSize(entry, scope);
    const at = (values: Values): Sizes => {
      const old = before?.at(values);
      const isFlat = old?.some((n) => n !== 1) ? old.map((n) => n === 1) : [];
      return names.map((name, mode) => (name && !isFlat[mode] ? size.at(values) : 1));
    };
    return { place, at };
  }
  // No count has a decimal comma.
  const items = perAxis({ ...entry, decimalComma: undefined }, names);
  const sizes = items.map((item) => item && readSize(item, scope));
  const at = (values: Values): Sizes =>
    names.map((_, mode) => {
      const n = sizes[mode]?.at(values) ?? 1;
      if (names[mode]) return n;
      if (n === 1 || n === 'auto') return 1;
      const isCartesian = names.every((name, k) => !name || name === MODE_NAMES[k]);
      const name = MODE_NAMES[mode];
      const reason = isCartesian
        ? `This is ${n}, but the problem has no ${name} axis; give 1, or add ${name} to [domain].`
        : `This is ${n}, but the problem's only axes are ${names.filter(Boolean).join(', ')}; give one n for each.`;
      throw new ModelError(reason, sizes[mode]?.place);
    });
  return { place, at };
}
