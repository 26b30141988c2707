import { UsageError } from '../errors.js';

/** Splits at the commas outside brackets, so that `max(1,2),3` is two values. */
export function splitList(text: string): string[] {
  const items = [''];
  let depth = 0;
  for (const character of text) {
    if (character === '(' || character === '[') depth++;
    if (character === ')' || character === ']') depth--;
    if (character === ',' && depth === 0) items.push('');
    else items[items.length - 1] += character;
  }
  return items.map((item) => item.trim());
}

/** In 1,000 or 1,024 the comma parts no list, since nobody writes 000 or 024 for a value. */
const numberWithComma = (text: string): string | undefined =>
  /(?<=^|[\s,x×])[-+]?[1-9]\d{0,2},0\d\d(,000)*(?=$|[\s,x×])/i.exec(text)?.[0];

function requireNoThousands(flag: string, text: string): void {
  const digits = numberWithComma(text.replace(/\(.*\)/, '()'));
  if (!digits) return;
  throw new UsageError(
    `${flag}: "${digits}" seems to have a thousands separator; write "${digits.replaceAll(',', '')}". Here a comma parts the values of a list.`,
  );
}

/** The values of a flag that takes a list, and may be repeated. */
export function listOf(flag: string, texts: readonly string[]): string[] {
  for (const text of texts) requireNoThousands(flag, text);
  const items = texts.flatMap(splitList);
  if (items.includes('')) throw new UsageError(`${flag} ${texts.join(',')} has an empty value; fill it in.`);
  return items;
}

const ASSIGNMENT = /^([^=<>!()]+?)\s*=(?!=)\s*(.*)$/s;

/** The names and values of `--set a=1 --set b=2,3`, or of `--set a=1,b=2,3`. A value keeps its commas. */
export function assignmentsOf(texts: readonly string[]): [name: string, value: string][] {
  return texts.flatMap((text) => {
    const found: [string, string][] = [];
    for (const item of splitList(text)) {
      const match = ASSIGNMENT.exec(item);
      if (match) found.push([match[1], match[2]]);
      else if (found.length > 0) found[found.length - 1][1] += `,${item}`;
      else throw new UsageError(`--set ${text} names no parameter; write it as in --set d=0.2.`);
    }
    return found;
  });
}

/** One grid: `100`, `96x48x64` or `96,48,64`. */
export function gridOf(text: string): string | string[] {
  requireNoThousands('--n', text);
  const sizes = /^\s*\d+(\s*[x×]\s*\d+)+\s*$/i.test(text) ? text.split(/[x×]/i) : splitList(text);
  return sizes.length === 1 ? text : sizes.map((size) => size.trim());
}
