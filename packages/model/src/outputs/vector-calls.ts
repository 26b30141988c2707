// Outputs hold numbers only. A call of dot, div or lap is left to the reader of equations, which knows vectors.
import type { Entry } from '../entry.js';
import type { Place } from '../errors.js';

const CALL = /(?<![\p{L}\d_])(?:dot|div|lap)\s*\(/gu;

/** The offset after the bracket that closes the first one from `start`, or the end of the text. */
function endOfCall(text: string, start: number): number {
  let depth = 0;
  for (let offset = start; offset < text.length; offset++) {
    if (text[offset] === '(') depth++;
    else if (text[offset] === ')' && --depth === 0) return offset + 1;
  }
  return text.length;
}

/** The text with a symbol in place of each such call, and the calls by their symbols. All else keeps its offset. */
export function withoutVectorCalls(
  original: string,
  locate: (offset: number) => Place,
): { text: string; calls: Map<string, Entry> } {
  const calls = new Map<string, Entry>();
  let text = '';
  for (const { index } of original.matchAll(CALL)) {
    if (index < text.length) continue;
    const value = original.slice(index, endOfCall(original, index));
    const name = `$${calls.size.toString(36)}`;
    calls.set(name, { value, place: locate(index), locate: (offset) => locate(index + offset) });
    text += original.slice(text.length, index) + name.padEnd(value.length);
  }
  return { text: text + original.slice(text.length), calls };
}
