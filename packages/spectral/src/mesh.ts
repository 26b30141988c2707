import { FlatMatrix, InputError, multiply } from '@rail/linalg';
import { project, scaleRows } from '@rail/linalg/internal';
import type { Geometry, WalledAxisOptions } from './axis.js';
import { Banded } from './banded.js';
import type { Span } from './element-layout.js';
import { areaAt, lowOrderWeights, meanArea, powerOf } from './geometry.js';
import { radauRule } from './jacobi.js';
import { lagrangeValues, lobattoRule, type ElementRule, type Rule } from './lobatto.js';

export interface Element extends Span {
  readonly to: number;
  /** The index of its first point. */
  readonly first: number;
  readonly rule: ElementRule;
}

/** A diffusion coefficient at the points of a rule in one element. */
export interface Conductivities {
  readonly rule: Rule;
  readonly values: Float64Array;
  /** From the element's point values to their derivative at the rule's points, on (−1, 1). */
  readonly derivative: FlatMatrix;
}

/** The coordinate in (−1, 1) of a place in an element. */
export function localCoordinate({ from, halfWidth }: Element, x: number): number {
  return (x - from) / halfWidth - 1;
}

/** Elements that share their end points. Each has a Lobatto rule, but one that starts at r = 0 has a Radau rule. */
export class Mesh {
  readonly from: number;
  readonly to: number;
  readonly geometry?: Geometry;
  /** Whether the lower end is r = 0, where there is neither a wall nor a point. */
  readonly hasCentre: boolean;
  readonly points: Float64Array;
  readonly weights: Float64Array;
  readonly elements: Element[] = [];
  /** The highest degree of an element. */
  readonly reach: number;

  constructor({ from, to, n, geometry }: WalledAxisOptions, spans: readonly Span[]) {
    const degrees = new Set(spans.map(({ degree }) => degree));
    const rules = new Map([...degrees].map((degree) => [degree, lobattoRule(degree)]));
    this.from = from;
    this.to = to;
    this.geometry = geometry;
    this.hasCentre = geometry !== undefined && from === 0;
    this.reach = Math.max(...degrees);
    this.points = new Float64Array(n);
    this.weights = new Float64Array(n);
    let first = 0;
    spans.forEach(({ from: start, halfWidth, degree }, index) => {
      const rule =
        this.hasCentre && index === 0
          ? radauRule(degree, powerOf(geometry))
          : (rules.get(degree) as ElementRule);
      const element = { from: start, to: spans[index + 1]?.from ?? to, halfWidth, degree, first, rule };
      this.localWeights(element).forEach((weight, j) => {
        this.points[first + j] = start + (1 + rule.points[j]) * halfWidth;
        this.weights[first + j] += weight * halfWidth;
      });
      this.elements.push(element);
      first += degree;
    });
    this.points[n - 1] = to;
  }

  /** The least distance between points. A linear film between higher elements sets no limit on the step. */
  spacing(): number {
    let least = Infinity;
    for (const { first, degree } of this.elements) {
      if (degree === 1 && this.reach > 1) continue;
      for (let j = first; j < first + degree; j++)
        least = Math.min(least, this.points[j + 1] - this.points[j]);
    }
    return least;
  }

  /** A rule's weights times the area. Times the element's half width, they sum to its volume. */
  localWeights({ from, to, halfWidth, degree, rule: own }: Element, rule: Rule = own): Float64Array {
    const { geometry } = this;
    if (!geometry) return rule.weights;
    // Nearer to r = 0, a quadratic element would get a negative weight.
    if (rule === own && !rule.power && (degree === 1 || (degree === 2 && from >= halfWidth)))
      return lowOrderWeights(geometry, from, to, degree);
    const weights = rule.power
      ? rule.weights
      : rule.weights.map((weight, j) => weight * areaAt(geometry, from + (1 + rule.points[j]) * halfWidth));
    const scale = (2 * meanArea(geometry, from, to)) / weights.reduce((sum, weight) => sum + weight);
    return weights.map((weight) => weight * scale);
  }

  /** c·∂u on weighted values, averaged where elements meet. Without a coefficient or a geometry it sums by parts. */
  derivative(coefficientIn?: (element: Element) => Float64Array): Banded {
    return this.assemble((element) => {
      const weights = this.localWeights(element);
      const factors = coefficientIn?.(element).map((value, j) => value * weights[j]) ?? weights;
      return scaleRows(element.rule.derivative, factors);
    });
  }

  /** div(d·∂u) on weighted values, with no diffusive flux through the ends. */
  diffusion(conductivitiesIn: (element: Element) => Conductivities): Banded {
    return this.assemble((element) => {
      const { rule, values, derivative } = conductivitiesIn(element);
      const conductances = this.localWeights(element, rule).map(
        (weight, j) => (-weight * values[j]) / element.halfWidth,
      );
      return project(derivative, scaleRows(derivative, conductances));
    });
  }

  /** The point values whose products with the weights are the sums of the elements' loads. */
  valuesOf(loadsIn: (element: Element) => Float64Array, elements = this.elements): Float64Array {
    const values = new Float64Array(this.points.length);
    for (const element of elements) {
      const loads = loadsIn(element);
      for (let j = 0; j < loads.length; j++) values[element.first + j] += loads[j];
    }
    return values.map((load, j) => load / this.weights[j]);
  }

  /** The index of the element that holds x. An edge belongs to the element above it. */
  locate(x: number): number {
    const { from, to, elements } = this;
    const slack = 1e-12 * (to - from);
    if (!(x >= from - slack && x <= to + slack))
      throw new InputError(`${x} is not between the walls; give a coordinate from ${from} to ${to}.`);
    let low = 0;
    for (let high = elements.length; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (elements[middle].from <= x) low = middle;
      else high = middle;
    }
    return low;
  }

  /** One row: the columns' interpolants at x. */
  interpolate(columns: FlatMatrix, x: number): FlatMatrix {
    const element = this.elements[this.locate(x)];
    const row = lagrangeValues(element.rule, localCoordinate(element, x));
    const local = FlatMatrix.tabulate(row.length, columns.columns, (i, j) =>
      columns.get(element.first + i, j),
    );
    return multiply(new FlatMatrix(1, row.length, row), local);
  }

  private assemble(local: (element: Element) => FlatMatrix): Banded {
    const roots = this.weights.map(Math.sqrt);
    const matrix = new Banded(roots.length, this.reach);
    for (const element of this.elements) {
      const { rows, data } = local(element);
      for (let j = element.first, at = 0, end = j + rows; j < end; j++) {
        for (let i = element.first; i < end; i++) matrix.add(i, j, data[at++] / (roots[i] * roots[j]));
      }
    }
    return matrix;
  }
}
