// The controls read and write the problem's text through this, so they cannot disagree with it.
import type { Value } from './value.js';

/** A problem file whose syntax is sound. */
export interface Outline {
  /** The keys of a section and their values, in order. A table has the value null. */
  section(name: string): ReadonlyMap<string, Value | null>;
  /** The text with one key set, or removed. Comments and all else stay as they are. */
  with(section: string, key: string, value: Value | undefined): string;
}
