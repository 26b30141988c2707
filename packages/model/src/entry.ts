import { decimalComma, ModelError, quoted, suggestion, type Place } from './errors.js';

/** A value of a file or an override, with the place where it was written. */
export interface Entry {
  /** A table is a Map of entries, and a list is an array of them. */
  readonly value: unknown;
  readonly place: Place;
  /** Where its key stands. */
  readonly keyPlace?: Place;
  /** The place of a character of a string. */
  readonly locate?: (offset: number) => Place;
  /** Two items of a list that are written like one number, as 0,5 is in [0,5, 1]. */
  readonly decimalComma?: string;
}

const MOST_DEPTH = 4;

export function childKey(parent: string | undefined, name: string): string {
  return parent ? `${parent}.${name}` : name;
}

/** Plain data as entries. A member that is undefined counts as missing. */
export function entryOf(value: unknown, key = '', depth = 0): Entry {
  const place = { key };
  if (typeof value !== 'object' || value === null || depth > MOST_DEPTH) return { value, place };
  if (Array.isArray(value))
    return { value: Array.from(value, (item, k) => entryOf(item, `${key}[${k}]`, depth + 1)), place };
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return {
    value: new Map(members.map(([name, member]) => [name, entryOf(member, childKey(key, name), depth + 1)])),
    place,
  };
}

export const isTable = ({ value }: Entry): boolean => value instanceof Map;
export const isList = ({ value }: Entry): boolean => Array.isArray(value);

/** The error for a value of the wrong kind. */
export function unwanted(entry: Entry, wanted: string): ModelError {
  const { value } = entry;
  let found = typeof value === 'string' ? quoted(value) : String(value);
  if (value instanceof Date) found = 'a date';
  if (value instanceof Map) found = 'a table';
  if (Array.isArray(value)) found = `a list of ${value.length}`;
  return new ModelError(`This is ${found}; give ${wanted}.`, entry.place);
}

export function membersOf(entry: Entry, wanted: string): ReadonlyMap<string, Entry> {
  if (entry.value instanceof Map) return entry.value;
  throw unwanted(entry, wanted);
}

/** A table's members. `homeOf` names the section that a stray key belongs in. */
export function tableOf<Key extends string>(
  entry: Entry | undefined,
  keys: readonly Key[],
  homeOf: (key: string) => string | undefined = () => undefined,
): Partial<Record<Key, Entry>> {
  if (!entry) return {};
  const members = membersOf(entry, `a table with keys from ${keys.join(', ')}`);
  for (const [name, member] of members) {
    if (keys.includes(name as Key)) continue;
    const home = homeOf(name);
    const remedy = home ? `move it to ${home}.` : suggestion(name, keys);
    throw new ModelError(`Unknown key ${quoted(name)}; ${remedy}`, member.keyPlace ?? member.place);
  }
  return Object.fromEntries(members) as Partial<Record<Key, Entry>>;
}

export function required(entry: Entry | undefined, parent: Entry, key: string, example: string): Entry {
  if (entry) return entry;
  const place = { ...(parent.keyPlace ?? parent.place), key: childKey(parent.place.key, key) };
  throw new ModelError(`This is missing; add ${example}.`, place);
}

/** A list's items. `lengths` are those that it may have. */
export function listOf(entry: Entry, wanted: string, lengths?: readonly number[]): readonly Entry[] {
  if (entry.decimalComma) throw new ModelError(decimalComma(entry.decimalComma), entry.place);
  const { value } = entry;
  if (Array.isArray(value) && (!lengths || lengths.includes(value.length))) return value;
  throw unwanted(entry, wanted);
}

export function textOf(entry: Entry, wanted: string): string {
  if (typeof entry.value === 'string' && entry.value.trim() !== '') return entry.value;
  throw unwanted(entry, wanted);
}

/** One of some words, in capitals or not, and with any dash, space or underscore between its parts. */
export function choiceOf<Word extends string>(entry: Entry, words: readonly Word[], noun: string): Word {
  const text = textOf(entry, `one of ${words.join(', ')}`).trim();
  const plain = text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_−–‐‑]/g, '-');
  const word = words.find((each) => each === plain);
  if (word) return word;
  const [guess, list] = [suggestion(text, words), `use ${words.join(', ')}.`];
  const remedy = guess === list ? list : `${guess} Otherwise ${list}`;
  throw new ModelError(`Unknown ${noun} ${quoted(text)}; ${remedy}`, entry.place);
}
