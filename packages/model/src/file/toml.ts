import { ParseError, parseTOML, type AST } from 'toml-eslint-parser';
import { childKey, type Entry } from '../entry.js';
import type { SourceText } from './source-text.js';

const REMEDIES: readonly (readonly [RegExp, string])[] = [
  [/multiple times/, 'remove one of them'],
  [/Unterminated string/, 'close the quotes on this line, or use """ around a formula of several lines'],
  [
    /Unterminated|Expected comma/,
    'check the brackets and commas here and above, and put each formula in quotes',
  ],
  [/escape|code point/, 'write paths with / in place of \\'],
  [/Unspecified/, 'give a value after the =, on the same line'],
  [/Leading zeros/, 'leave them out'],
];

const USUAL_REMEDY =
  'write key = value, with formulas and words in "quotes", decimals as 0.5, and a key with other than a-z, digits, - and _ in quotes too';

function syntaxTree(source: SourceText): AST.TOMLProgram {
  try {
    return parseTOML(source.text, { tomlVersion: '1.1' });
  } catch (error) {
    if (!(error instanceof ParseError)) throw source.overflow();
    const remedy = REMEDIES.find(([pattern]) => pattern.test(error.message))?.[1] ?? USUAL_REMEDY;
    throw source.syntaxError(error.message, error.index, remedy);
  }
}

const nameOf = (part: AST.TOMLBare | AST.TOMLQuoted): string =>
  part.type === 'TOMLBare' ? part.name : part.value;

/** The table that a dotted key leads to, made where it is missing. The parser has refused keys that clash. */
function descend(table: Entry, path: AST.TOMLKey['keys'], source: SourceText): Entry {
  source.requireShallow(path.length, path[0]?.range[0]);
  return path.reduce((parent, part) => {
    const members = parent.value as Map<string, Entry>;
    const name = nameOf(part);
    const place = source.place(part.range[0], childKey(parent.place.key, name));
    const child = members.get(name) ?? { value: new Map(), place };
    members.set(name, child);
    return child;
  }, table);
}

function assign(table: Entry, { key, value }: AST.TOMLKeyValue, source: SourceText, depth: number): void {
  const parent = descend(table, key.keys.slice(0, -1), source);
  const name = nameOf(key.keys[key.keys.length - 1]);
  const path = childKey(parent.place.key, name);
  const entry = { ...convert(value, path, source, depth + 1), keyPlace: source.place(key.range[0], path) };
  (parent.value as Map<string, Entry>).set(name, entry);
}

function convert(node: AST.TOMLContentNode, key: string, source: SourceText, depth: number): Entry {
  const [start] = node.range;
  source.requireShallow(depth, start);
  if (node.type === 'TOMLArray') {
    const items = node.elements.map((each, k) => convert(each, `${key}[${k}]`, source, depth + 1));
    const ranges = node.elements.map((each) => each.range);
    return source.list(items, ranges, start, key);
  }
  const place = source.place(start, key);
  if (node.type === 'TOMLInlineTable') {
    const table = { value: new Map(), place };
    for (const pair of node.body) assign(table, pair, source, depth);
    return table;
  }
  return node.kind === 'string' ? source.string(node.value, node.range, key) : { value: node.value, place };
}

/** A TOML file's top table. */
export function parseToml(source: SourceText): Entry {
  const root = { value: new Map(), place: { file: source.file } };
  for (const node of syntaxTree(source).body[0].body) {
    if (node.type === 'TOMLKeyValue') assign(root, node, source, 0);
    else if (node.kind === 'array')
      throw source.syntaxError('A problem file has no [[…]] sections', node.range[0], 'use single brackets');
    else {
      const table = descend(root, node.key.keys, source);
      for (const pair of node.body) assign(table, pair, source, 0);
    }
  }
  return root;
}
