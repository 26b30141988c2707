// One dimension of an array, with the way in which it is interpolated.
import { FlatMatrix, multiply } from '@rail/linalg';
import type { KnotKind } from '../formula/tables.js';
import type { Nodes } from './nodes.js';
import { automaticMethod, outlineOf, smoothMethod, switchesOf, type Lines } from './smoothness.js';
import { stencilAt, type Method, type Stencil } from './stencil.js';

export const INTERPOLATIONS = ['auto', 'smooth', 'linear', 'nearest', 'previous'] as const;
export type Interpolation = (typeof INTERPOLATIONS)[number];

/** Grids are walked again and again, so the stencils of their points are kept. */
const MOST_KEPT = 1 << 13;
/** Elements can meet at this many kinks, as in a table of layers. More are a measured curve. */
const MOST_KINKS = 32;

export interface DimensionOptions {
  readonly nodes: Nodes;
  /** Some lines of the array along it, or all if `hasAllLines`. */
  readonly lines: Lines;
  readonly hasAllLines: boolean;
  readonly interpolation: Interpolation;
  /** The most points of a local polynomial. */
  readonly most: number;
  /** For an array in Tucker form. Stencils then weigh the entries of its core. */
  readonly factor?: FlatMatrix;
}

function methodOf({ nodes, lines, interpolation, most }: DimensionOptions): Method {
  if (interpolation === 'auto') return nodes.axis ? most : automaticMethod(nodes, lines, most);
  if (interpolation === 'smooth') return smoothMethod(nodes, lines, most);
  return interpolation === 'linear' ? 2 : interpolation;
}

export class Dimension {
  readonly nodes: Nodes;
  readonly lines: Lines;
  readonly method: Method;
  private readonly isSpectral: boolean;
  private readonly kept: Map<number, Stencil>[] = [];
  private foundKnots?: number[];

  constructor(private readonly options: DimensionOptions) {
    ({ nodes: this.nodes, lines: this.lines } = options);
    this.method = methodOf(options);
    this.isSpectral = !!options.nodes.axis && options.interpolation === 'auto';
  }

  get isSmooth(): boolean {
    return typeof this.method === 'number' && this.method > 2;
  }

  get methodText(): string {
    if (this.isSpectral) return 'interpolated as in their run';
    if (typeof this.method !== 'number') return `with the ${this.method} value between them`;
    const degree = Math.min(this.method, this.nodes.points.length) - 1;
    return degree > 1 ? `joined by polynomials of degree ${degree}` : 'joined by straight lines';
  }

  /** Ascending places, within one period if the data repeats. */
  get knots(): readonly number[] {
    const { nodes, lines, method } = this;
    return (this.foundKnots ??= this.isSmooth
      ? outlineOf(nodes, lines)
      : switchesOf(nodes, method, this.options.hasAllLines ? lines : undefined));
  }

  knotKind(derivative: number): KnotKind {
    if (this.isSmooth) return 'mark';
    if (typeof this.method !== 'number' || derivative > 0) return 'jump';
    return this.knots.length > MOST_KINKS ? 'mark' : 'kink';
  }

  stencil(place: number, derivative = 0): Stencil {
    const kept = (this.kept[derivative] ??= new Map());
    let stencil = kept.get(place);
    if (stencil) return stencil;
    const { factor } = this.options;
    if (factor) {
      const weights = this.matrix([place], derivative).data;
      stencil = { indices: [...weights.keys()], weights };
    } else stencil = stencilAt(this.nodes, this.method, place, derivative);
    if (kept.size >= MOST_KEPT) kept.clear();
    kept.set(place, stencil);
    return stencil;
  }

  /** The stencils of some places, as the rows of a matrix with `columns` columns. */
  matrix(places: ArrayLike<number>, derivative = 0): FlatMatrix {
    const { factor } = this.options;
    return factor ? this.interpolated(factor, places, derivative) : this.sparse(places, derivative);
  }

  /** Columns of values at the nodes, evaluated at other places. */
  interpolated(columns: FlatMatrix, places: ArrayLike<number>, derivative = 0): FlatMatrix {
    const { axis, from, to, period } = this.nodes;
    if (!axis || !this.isSpectral) return multiply(this.sparse(places, derivative), columns);
    let values = columns;
    for (let d = 0; d < derivative; d++) values = axis.derivative(values);
    return axis.interpolate(
      values,
      Array.from(places, (x) => (period ? x : Math.min(Math.max(x, from), to))),
    );
  }

  private sparse(places: ArrayLike<number>, derivative: number): FlatMatrix {
    const matrix = new FlatMatrix(places.length, this.lines[0].length);
    for (let row = 0; row < places.length; row++) {
      const { indices, weights } = stencilAt(this.nodes, this.method, places[row], derivative);
      for (let k = 0; k < weights.length; k++) matrix.data[row + places.length * indices[k]] += weights[k];
    }
    return matrix;
  }
}
