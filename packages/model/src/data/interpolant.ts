// An array as a function of its coordinates, in the form that formulas call.
import type { Block } from '@rail/tensor/internal';
import { hull, WHOLE_LINE, type Interval } from '../features/interval.js';
import { registerTable, type KnotKind, type Table } from '../formula/tables.js';
import type { Dimension } from './dimension.js';
import { countThroughPeriods, placeAt } from './nodes.js';
import type { Stencil } from './stencil.js';

const WHOLE: Stencil = { indices: [0], weights: [1] };
/** A box with more nodes than this is bounded by the range of the whole array. */
const MOST_BOUNDING_NODES = 128;

/** What an interpolant and its derivatives share. */
export interface Gridded {
  /** The values, or the core where the dimensions have factors. */
  readonly core: Block;
  readonly dimensions: readonly Dimension[];
  /** Holds all values. */
  readonly range: Interval;
  /** Whether values are kept within `range`, so that polynomials cannot take positive data below zero. */
  readonly isClamped: boolean;
}

function contracted({ shape, data }: Block, a: Stencil, b: Stencil, c: Stencil): number {
  let total = 0;
  for (let k = 0; k < c.weights.length; k++) {
    for (let j = 0; j < b.weights.length; j++) {
      const start = shape[0] * (b.indices[j] + shape[1] * c.indices[k]);
      let line = 0;
      for (let i = 0; i < a.weights.length; i++) line += a.weights[i] * data[start + a.indices[i]];
      total += c.weights[k] * b.weights[j] * line;
    }
  }
  return total;
}

function counterOf(name: string, { knots, nodes }: Dimension): Table {
  const at = (place: number): number =>
    Number.isNaN(place) ? NaN : countThroughPeriods(knots, nodes.period, place);
  const counter: Table = {
    name,
    dimensions: 0,
    at,
    enclose: ([[from, to]]) =>
      nodes.period && !Number.isFinite(to - from) ? WHOLE_LINE : [at(from), at(to)],
    partial: () => undefined,
    roughness: () => 'jump',
    knots: () => undefined,
  };
  registerTable(counter);
  return counter;
}

/** The ends of an interval, and the nodes in it. Undefined if they are too many. */
function placesIn({ nodes: { points, period } }: Dimension, [from, to]: Interval): number[] | undefined {
  if (from === to) return [from];
  const [first, last] = [from, to].map((end) => countThroughPeriods(points, period, end));
  if (!(last - first <= MOST_BOUNDING_NODES) || !Number.isFinite(to - from)) return undefined;
  return [from, ...Array.from({ length: last - first }, (_, k) => placeAt(points, period, first + k)), to];
}

export class Interpolant implements Table {
  readonly at: Table['at'];
  private readonly partials: Interpolant[] = [];
  private readonly counters: Table[] = [];

  /** `orders` has the order of the derivative by each argument. */
  constructor(
    readonly name: string,
    readonly gridded: Gridded,
    readonly orders: readonly number[] = [0, 0, 0],
  ) {
    const { core, dimensions, range, isClamped } = gridded;
    const [least, most] = isClamped && this.isValue ? range : WHOLE_LINE;
    const stencil = (k: number, place: number): Stencil => dimensions[k]?.stencil(place, orders[k]) ?? WHOLE;
    const count = dimensions.length;
    this.at = (a, b, c) => {
      if (!Number.isFinite(a + (count > 1 ? b : 0) + (count > 2 ? c : 0))) return NaN;
      return Math.min(Math.max(contracted(core, stencil(0, a), stencil(1, b), stencil(2, c)), least), most);
    };
    registerTable(this);
  }

  get dimensions(): number {
    return this.gridded.dimensions.length;
  }

  get isValue(): boolean {
    return this.orders.every((order) => order === 0);
  }

  partial(argument: number): Interpolant | undefined {
    const { method } = this.gridded.dimensions[argument];
    if (typeof method !== 'number' || this.orders[argument] + 1 >= method) return undefined;
    return (this.partials[argument] ??= new Interpolant(
      `${this.name}_d${argument + 1}`,
      this.gridded,
      this.orders.with(argument, this.orders[argument] + 1),
    ));
  }

  roughness(argument: number): 'jump' | 'kink' | undefined {
    const dimension = this.gridded.dimensions[argument];
    if (dimension.isSmooth) return undefined;
    return dimension.knotKind(this.orders[argument]) === 'jump' ? 'jump' : 'kink';
  }

  knots(argument: number): { counter: Table; kind: KnotKind } | undefined {
    const dimension = this.gridded.dimensions[argument];
    if (dimension.knots.length === 0) return undefined;
    const counter = (this.counters[argument] ??= counterOf(`${this.name}_knots${argument + 1}`, dimension));
    return { counter, kind: dimension.knotKind(this.orders[argument]) };
  }

  /** From its values at the nodes in the box, with a margin for its curvature between them. */
  enclose(box: readonly Interval[]): Interval {
    const { dimensions, range } = this.gridded;
    const whole = this.isValue ? range : WHOLE_LINE;
    const [xs, ys, zs] = [0, 1, 2].map((k) => (dimensions[k] ? placesIn(dimensions[k], box[k]) : [0]));
    if (!xs || !ys || !zs || xs.length * ys.length * zs.length > 2 * MOST_BOUNDING_NODES) return whole;
    const boundsOf = ({ at }: Table): Interval => {
      const values = zs.flatMap((z) => ys.flatMap((y) => xs.map((x) => at(x, y, z))));
      return [Math.min(...values), Math.max(...values)];
    };
    const margin = [xs, ys, zs].reduce((sum, places, k) => {
      const curvature = places.length > 1 && this.partial(k)?.partial(k);
      if (!curvature) return sum;
      const gap = Math.max(...places.slice(1).map((place, j) => place - places[j]));
      return sum + (Math.max(...boundsOf(curvature).map(Math.abs)) * gap * gap) / 4;
    }, 0);
    const [least, most] = boundsOf(this);
    return hull([least, most], [Math.max(least - margin, whole[0]), Math.min(most + margin, whole[1])]);
  }
}
