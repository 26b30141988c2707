import { FlatMatrix, InputError, multiply } from '@rail/linalg';
import { project, scaleRows } from '@rail/linalg/internal';
import type { AxisOptions } from './axis.js';
import { Banded } from './banded.js';
import { lagrangeValues, lobattoRule, type LobattoRule } from './lobatto.js';

interface Element {
  /** The index of its first point. */
  readonly first: number;
  readonly rule: LobattoRule;
  readonly halfWidth: number;
}

/** Elements that share their end points, each with a Lobatto rule and a width in proportion to its degree. */
export class Mesh {
  readonly points: Float64Array;
  readonly weights: Float64Array;
  private readonly elements: Element[] = [];
  /** The highest degree of an element. */
  readonly reach: number;

  constructor({ from, to, n }: AxisOptions, degrees: readonly number[]) {
    const rules = new Map([...new Set(degrees)].map((degree) => [degree, lobattoRule(degree)]));
    const unit = (to - from) / (n - 1);
    this.reach = Math.max(...rules.keys());
    this.points = new Float64Array(n);
    this.weights = new Float64Array(n);
    let first = 0;
    for (const degree of degrees) {
      const element = { first, rule: rules.get(degree) as LobattoRule, halfWidth: (degree * unit) / 2 };
      element.rule.points.forEach((x, j) => {
        this.points[first + j] = from + first * unit + (1 + x) * element.halfWidth;
        this.weights[first + j] += element.rule.weights[j] * element.halfWidth;
      });
      this.elements.push(element);
      first += degree;
    }
    this.points[n - 1] = to;
  }

  /** The derivative on weighted values, averaged where elements meet. It sums by parts. */
  derivative(): Banded {
    return this.assemble(({ rule }) => scaleRows(rule.derivative, rule.weights));
  }

  /** ∂(d·∂u) on weighted values, with no diffusive flux through the ends. */
  diffusion(d: Float64Array): Banded {
    return this.assemble(({ first, rule, halfWidth }) => {
      const conductances = rule.weights.map((weight, j) => (-weight * d[first + j]) / halfWidth);
      return project(rule.derivative, scaleRows(rule.derivative, conductances));
    });
  }

  /** One row: the columns' interpolants at x. */
  interpolate(columns: FlatMatrix, x: number): FlatMatrix {
    const { points, elements } = this;
    const [from, to] = [points[0], points[points.length - 1]];
    const slack = 1e-12 * (to - from);
    if (!(x >= from - slack && x <= to + slack))
      throw new InputError(`${x} is not between the walls; give a coordinate from ${from} to ${to}.`);
    let low = 0;
    for (let high = elements.length; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (points[elements[middle].first] <= x) low = middle;
      else high = middle;
    }
    const { first, rule, halfWidth } = elements[low];
    const row = lagrangeValues(rule, (x - points[first]) / halfWidth - 1);
    const local = FlatMatrix.tabulate(row.length, columns.columns, (i, j) => columns.get(first + i, j));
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
