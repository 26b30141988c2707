import { parseTOML, type AST } from 'toml-eslint-parser';
import type { Outline } from './outline.js';
import { literalOf, plainValue, type Value } from './value.js';

type Holder = AST.TOMLTopLevelTable | AST.TOMLTable | AST.TOMLInlineTable;

/** A table or a pair, with the keys that lead to it from the top of the file. */
interface Item {
  readonly node: Holder | AST.TOMLKeyValue;
  readonly path: readonly string[];
}

const keysOf = ({ keys }: AST.TOMLKey): string[] =>
  keys.map((part) => (part.type === 'TOMLBare' ? part.name : part.value));

function itemsOf(node: Holder, path: readonly string[]): Item[] {
  const within = node.body.flatMap((child): Item[] => {
    const deeper = [...path, ...keysOf(child.key)];
    if (child.type === 'TOMLTable') return itemsOf(child, deeper);
    const members = child.value.type === 'TOMLInlineTable' ? itemsOf(child.value, deeper) : [];
    return [{ node: child, path: deeper }, ...members];
  });
  return [{ node, path }, ...within];
}

const scalarOf = (node: AST.TOMLContentNode): unknown => (node.type === 'TOMLValue' ? node.value : null);

const shallowValue = (node: AST.TOMLContentNode): unknown =>
  node.type === 'TOMLArray' ? node.elements.map(scalarOf) : scalarOf(node);

function written(value: Value): string {
  if (typeof value === 'object') return `[${value.map(written).join(', ')}]`;
  return typeof value === 'number' ? literalOf(value) : JSON.stringify(value).replaceAll('\x7f', '\\u007f');
}

const writtenKey = (key: string): string => (/^[\w-]+$/.test(key) ? key : written(key));

const splice = (text: string, from: number, to: number, insert = ''): string =>
  text.slice(0, from) + insert + text.slice(to);

function lineEnd(text: string, from: number): number {
  const length = text.slice(from).search(/\r?\n/);
  return length < 0 ? text.length : from + length;
}

function without(text: string, node: Item['node']): string {
  const [from, to] = node.range;
  if (node.type === 'TOMLKeyValue' && node.parent.type === 'TOMLInlineTable')
    return splice(text, from, to + (/^(\s|#.*\n)*, */.exec(text.slice(to))?.[0].length ?? 0));
  const next = text.indexOf('\n', to);
  return splice(text, text.slice(0, from).lastIndexOf('\n') + 1, next < 0 ? text.length : next + 1);
}

function added(text: string, items: readonly Item[], section: string, pair: string): string {
  const members = items.filter(({ path }) => path[0] === section);
  const table = members.find(({ node, path }) => path.length === 1 && node.type !== 'TOMLKeyValue')?.node;
  if (table?.type === 'TOMLInlineTable') {
    const at = table.range[0] + 1;
    return splice(text, at, at, ` ${pair}${table.body.length > 0 ? ',' : ' '}`);
  }
  // A section that dotted keys have made cannot be opened again by a header.
  const dotted = members.find(
    ({ node }) => node.type === 'TOMLKeyValue' && node.parent.type === 'TOMLTopLevelTable',
  );
  const before = table ?? dotted?.node;
  if (!before) return `${text.trimEnd()}\n\n[${section}]\n${pair}\n`;
  const at = lineEnd(text, before.range[1]);
  return splice(text, at, at, table ? `\n${pair}` : `\n${section}.${pair}`);
}

export function tomlOutline(text: string): Outline {
  const items = itemsOf(parseTOML(text, { tomlVersion: '1.1' }).body[0], []);
  return {
    section(name) {
      const members = items.filter(({ path }) => path[0] === name && path.length > 1);
      return new Map(
        members.map(({ node, path }) => {
          const isPlain = node.type === 'TOMLKeyValue' && path.length === 2;
          return [path[1], isPlain ? plainValue(shallowValue(node.value)) : null];
        }),
      );
    },
    with(section, key, value) {
      const old = items.find(({ path }) => path[0] === section && path[1] === key);
      if (!old)
        return value === undefined
          ? text
          : added(text, items, section, `${writtenKey(key)} = ${written(value)}`);
      if (value !== undefined && old.node.type === 'TOMLKeyValue' && old.path.length === 2)
        return splice(text, ...old.node.value.range, written(value));
      // A table, such as a scheme of one's own, may be written in several parts.
      return tomlOutline(without(text, old.node)).with(section, key, value);
    },
  };
}
