import type { OutputNode } from './tree.js';

export const TREE = Symbol('tree');

/** A formula of `[outputs]`, or the condition of `[time] stop`, ready for `@rail/study` to work out. */
export interface Output {
  readonly name: string;
  /** As the file has it. */
  readonly formula: string;
  /** The axes that it still depends on: none for a number, and one or two for a profile. */
  readonly axes: readonly string[];
  /** @internal */
  readonly [TREE]: OutputNode;
}

export function treeOf(output: Output): OutputNode {
  return output[TREE];
}
