import type { Wall } from '@rail/spectral';
import type { Place } from '../../errors.js';
import type { Expression } from '../../formula/expression.js';
import type { Product } from '../algebra/products.js';

export const SIDES = ['lower', 'upper'] as const;
export type Side = (typeof SIDES)[number];

/** A term that has no key of its own in a `Problem`. */
export interface GeneralTerm extends Pick<Product, 'coefficient' | 'part'> {
  readonly divergence?: string;
  readonly wall?: { readonly axis: string; readonly side: Side };
  readonly place?: Place;
}

/** What the keys of a `Problem` hold of the flux along one axis. Each may be 0. */
export interface Transport {
  readonly diffusion: Expression;
  readonly velocity: Expression;
  /** A formula in the field alone. */
  readonly flux: Expression;
}

/** A wall as the solver takes it. */
export interface SortedWall {
  readonly wall: Wall;
  readonly data: Expression;
  /** The flux into the box that the wall's kind and data leave out. */
  readonly inflow: Expression;
  /** The condition as it was understood, in words and formulas. */
  readonly meaning: string;
  readonly place: Place;
}

/** The terms inside the box. */
export interface SortedTerms {
  readonly transport: ReadonlyMap<string, Transport>;
  readonly source: Expression;
  readonly reactionRate: Expression;
  readonly reaction: Expression;
  readonly terms: readonly GeneralTerm[];
}

/** One field's equation, sorted for the solver. It is in the user's names, and may have any number of axes. */
export interface SortedField extends SortedTerms {
  readonly name: string;
  readonly axes: readonly string[];
  readonly place: Place;
  /** It is 0 for an equation without dt. */
  readonly capacity: Expression;
  /** For each of its axes that is not periodic, the lower and the upper wall. */
  readonly walls: ReadonlyMap<string, readonly SortedWall[]>;
}
