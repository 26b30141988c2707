import { applyEdits, modify, parse, type ParseError } from 'jsonc-parser';
import type { Outline } from './outline.js';
import { plainValue } from './value.js';

export function jsonOutline(text: string): Outline | undefined {
  const errors: ParseError[] = [];
  const root: Record<string, object | undefined> = parse(text, errors, { allowTrailingComma: true });
  const isTable = (value: unknown): boolean => !!value && typeof value === 'object' && !Array.isArray(value);
  if (errors.length > 0 || !isTable(root)) return undefined;
  if (Object.entries(root).some(([name, value]) => name !== 'version' && !isTable(value))) return undefined;
  return {
    section: (name) =>
      new Map(Object.entries(root[name] ?? {}).map(([key, value]) => [key, plainValue(value)])),
    with(section, key, value) {
      if (value === undefined && !Object.hasOwn(root[section] ?? {}, key)) return text;
      const formattingOptions = { insertSpaces: true, tabSize: 2 };
      return applyEdits(text, modify(text, [section, key], value, { formattingOptions }));
    },
  };
}
