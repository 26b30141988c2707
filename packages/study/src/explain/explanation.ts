import type { Settings } from '../simulation/settings.js';

/** An axis, with the grid that a run starts on. */
export interface AxisExplanation {
  readonly name: string;
  readonly from: number;
  readonly to: number;
  readonly n: number;
  /** Whether rail may refine it. */
  readonly isAutomatic: boolean;
  readonly grid: 'periodic' | 'legendre' | 'fd2' | 'fd4';
  /** Whether it is periodic only because a file with [fields] or [sde] gives it no walls. */
  readonly isPeriodicByDefault: boolean;
  readonly geometry: 'cartesian' | 'cylindrical' | 'spherical';
  /** Where it is split into elements. */
  readonly breaks: readonly number[];
}

/** One term on the right of an equation. */
export interface TermExplanation {
  readonly text: string;
  readonly kind: 'linear' | 'nonlinear' | 'source';
  /** Set if the term is a flux into the box through this wall. */
  readonly wall?: { readonly axis: string; readonly side: 'lower' | 'upper' };
  /**
   * The rank of its coefficient at the start, along each axis of the problem. On more than three axes it is one
   * number, the largest rank of a bond. Null if it could not be found.
   */
  readonly rank: readonly number[] | null;
  /** Whether the coefficient is a sum of products as written. If not, cross approximation takes some of it. */
  readonly isExact: boolean;
  /** With "auto" the term is explicit until fully implicit steps prove cheaper. A source is "given" at each stage. */
  readonly treatment: 'implicit' | 'explicit' | 'auto' | 'given';
}

/** A wall, with its condition as rail understood it. */
export interface WallExplanation {
  readonly axis: string;
  readonly side: 'lower' | 'upper';
  readonly text: string;
}

/** The equation of one field, as `left` = the sum of `terms`. */
export interface FieldExplanation {
  readonly name: string;
  readonly axes: readonly string[];
  readonly left: string;
  readonly terms: readonly TermExplanation[];
  readonly walls: readonly WallExplanation[];
}

/** What rail understood of a problem, as plain data. */
export interface Explanation {
  readonly problem: string;
  readonly axes: readonly AxisExplanation[];
  readonly fields: readonly FieldExplanation[];
  /** The times at which the formulas jump or bend. Steps land on them. */
  readonly switchTimes: readonly number[];
  readonly outputs: readonly { readonly name: string; readonly formula: string }[];
  /** How each data file was read, in words. Missing if there are none. */
  readonly data?: readonly string[];
  /** The doubts about the data that a run would start with. */
  readonly warnings: readonly string[];
  readonly settings: Settings;
}
