import { jsonOutline } from './json-outline.js';
import type { Outline } from './outline.js';
import { isJson } from './source.js';
import { tomlOutline } from './toml-outline.js';

/** Undefined if the text has a syntax error. */
export function outlineOf(text: string): Outline | undefined {
  try {
    return isJson(text) ? jsonOutline(text) : tomlOutline(text);
  } catch {
    return undefined;
  }
}
