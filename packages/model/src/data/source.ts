// The keys of { file = … }, and the array that they name.
import type { FlatMatrix } from '@rail/linalg';
import type { Axis } from '@rail/spectral';
import type { Block } from '@rail/tensor/internal';
import type { Entry } from '../entry.js';
import { quoted, type Place } from '../errors.js';
import type { Quantity } from '../quantity.js';

export const SOURCE_KEYS = [
  ...(['file', 'points', 'axes', 'interpolation', 'outside'] as const),
  ...(['array', 'field', 'column', 'decimal'] as const),
];

export type SourceKeys = Partial<Record<(typeof SOURCE_KEYS)[number], Entry>> & { readonly file: Entry };

/** Where the values lie along one dimension. */
export type Placement =
  | { readonly kind: 'even' | 'cells' | 'grid' }
  | { readonly kind: 'span'; readonly from: Quantity; readonly to: Quantity }
  | { readonly kind: 'listed'; readonly coordinates: ArrayLike<number> }
  | { readonly kind: 'snapshot'; readonly axis: Axis };

/** What a file holds, and what it says of that itself. Each dimension has more than one point. */
export interface Content {
  readonly shape: readonly number[];
  /** The values, or the core if there are factors. It has three dimensions, of which the last may have one entry. */
  readonly core: Block;
  readonly factors?: readonly FlatMatrix[];
  /** The shape as stored, with any dimensions of one point. */
  readonly stored: readonly number[];
  readonly axes?: readonly string[];
  readonly placements?: readonly Placement[];
  /** Which part of the file it is, in words. */
  readonly part?: string;
  readonly warnings?: readonly string[];
}

/** What is known of the data before its file is read. */
export interface Expectation {
  readonly path: string;
  readonly place: Place;
  /** Its name under [data]. */
  readonly name?: string;
  /** The problem's axes, and t. */
  readonly variables: readonly string[];
  /** The file's `axes`. */
  readonly axes?: readonly string[];
  /** The axes that it lies along if nothing says otherwise. */
  readonly usual: readonly string[];
}

export const listText = (names: readonly string[]): string => `[${names.map(quoted).join(', ')}]`;

export function denseContent(stored: readonly number[], data: Float64Array): Content {
  const shape = stored.filter((size) => size > 1);
  const [nx = 1, ny = 1, nz = 1] = shape;
  return { shape, stored, core: { shape: [nx, ny, nz], data } };
}
