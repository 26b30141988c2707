import { parse, type ValueNode } from '@humanwhocodes/momoa';
import { childKey, type Entry } from '../entry.js';
import { ModelError } from '../errors.js';
import type { SourceText } from './source-text.js';

const REMEDY = 'check the commas and brackets here and above, and put keys and formulas in "double quotes"';

const rangeOf = ({ loc }: ValueNode): number[] => [loc.start.offset, loc.end.offset];

function syntaxTree(source: SourceText): ValueNode {
  try {
    return parse(source.text, { mode: 'jsonc', allowTrailingCommas: true }).body;
  } catch (error) {
    if (!(error instanceof Error && 'offset' in error)) throw source.overflow();
    const { message, offset } = error as Error & { offset: number };
    throw source.syntaxError(message.replace(/( found)?\.? \(\d+:\d+\)$/, ''), offset, REMEDY);
  }
}

function convert(node: ValueNode, key: string, source: SourceText, depth: number): Entry {
  const [start] = rangeOf(node);
  source.requireShallow(depth, start);
  if (node.type === 'String') return source.string(node.value, rangeOf(node), key);
  if (node.type === 'Array') {
    const items = node.elements.map(({ value }, k) => convert(value, `${key}[${k}]`, source, depth + 1));
    const ranges = node.elements.map(({ value }) => rangeOf(value));
    return source.list(items, ranges, start, key);
  }
  const place = source.place(start, key);
  if (node.type !== 'Object') return { value: 'value' in node ? node.value : null, place };
  const members = new Map<string, Entry>();
  for (const member of node.members) {
    const name = member.name.type === 'String' ? member.name.value : member.name.name;
    const path = childKey(key, name);
    const keyPlace = source.place(member.loc.start.offset, path);
    if (members.has(name)) throw new ModelError('This key is given twice; remove one of them.', keyPlace);
    members.set(name, { ...convert(member.value, path, source, depth + 1), keyPlace });
  }
  return { value: members, place };
}

/** A JSON file's value. Comments and trailing commas are allowed. */
export function parseJson(source: SourceText): Entry {
  return convert(syntaxTree(source), '', source, 0);
}
