import { FlatMatrix, multiply } from '@rail/linalg';
import type { Profile } from './axis.js';
import { hasBreak, MISS_AT_BREAK, misses, placesBetween, roundingOf, sizeOf } from './breaks.js';
import { CellMeans } from './cell-means.js';
import { areaAt, cellFaces, powerOf } from './geometry.js';
import { gaussRule } from './jacobi.js';
import { lagrangeValues, type Rule } from './lobatto.js';
import { localCoordinate, type Conductivities, type Element, type Mesh } from './mesh.js';

/** Two breaks that are at most this many elements apart may bracket a narrow peak. */
const WIDEST_BRACKET = 16;
/** Samples integrate a smooth peak far better than they interpolate it, so they serve until they miss it by this fraction. */
const MISS_AT_PEAK = 1e-2;
/** A break may be off by this fraction of the axis, and each element still samples its own side. */
const BREAK_UNCERTAINTY = 1e-8;

/**
 * A coefficient as the elements see it. Each samples it from its own side of a break.
 * One whose samples miss a jump or a peak takes means over cells instead.
 */
export class MeshCoefficient {
  private readonly samples: Float64Array;
  private readonly rounding: number;
  private readonly means: CellMeans;
  private readonly unresolved = new Set<Element>();
  private readonly area: Profile = (x) => areaAt(this.mesh.geometry, x);

  constructor(
    private readonly mesh: Mesh,
    private readonly coefficient: Profile,
    private readonly breaks: readonly number[],
  ) {
    this.samples = mesh.points.map((x) => coefficient(x));
    this.rounding = roundingOf(mesh);
    this.means = new CellMeans(coefficient, breaks, mesh);
    breaks.forEach((x, i) => {
      this.inspectBreak(x);
      if (i > 0) this.inspectBracket(breaks[i - 1], x);
    });
  }

  /** The values at an element's points, for a coefficient that multiplies u or ∂u. */
  valuesIn(element: Element): Float64Array {
    if (!this.unresolved.has(element)) return this.samplesIn(element);
    return this.means.arithmetic(this.facesIn(element), this.area);
  }

  /** The same, adjusted within the coefficient's range so that they have its integral. */
  conservingValuesIn(element: Element): Float64Array {
    if (this.unresolved.has(element)) return this.valuesIn(element);
    const weights = this.mesh.localWeights(element);
    return this.means.conserving(this.samplesIn(element), weights, this.facesIn(element), this.area);
  }

  /** A slope is free at each Gauss point, so harmonic means there add up as resistances in series do. */
  conductivitiesIn(element: Element): Conductivities {
    const { rule, degree } = element;
    if (!this.unresolved.has(element))
      return { rule, values: this.samplesIn(element), derivative: rule.derivative };
    const gauss = gaussRule(degree, rule.power);
    const toGauss = new FlatMatrix(degree, degree + 1);
    gauss.points.forEach((x, i) => toGauss.setRow(i, lagrangeValues(rule, x)));
    const faces = this.resistorFaces(element, gauss);
    // A shell resists in inverse proportion to its area, but no flux passes r = 0.
    const values = this.means.harmonic(faces, rule.power ? undefined : (x) => 1 / this.area(x));
    return { rule: gauss, values, derivative: multiply(toGauss, rule.derivative) };
  }

  private facesIn(element: Element, weights = this.mesh.localWeights(element)): Float64Array {
    return cellFaces(powerOf(this.mesh.geometry), element.from, element.to, weights);
  }

  /** Cells with the resistances that the Gauss points have. Near r = 0 no rule integrates those, and volumes serve. */
  private resistorFaces(element: Element, gauss: Rule): Float64Array {
    const { from, to } = element;
    const weights = this.mesh.localWeights(element, gauss);
    if (!this.mesh.geometry || to > 2 * from) return this.facesIn(element, weights);
    const resistances = weights.map((weight, j) => gauss.weights[j] ** 2 / weight);
    return cellFaces(-powerOf(this.mesh.geometry), from, to, resistances);
  }

  private samplesIn({ first, degree, from, to }: Element): Float64Array {
    const { breaks, rounding } = this;
    const samples = this.samples.slice(first, first + degree + 1);
    const depth = Math.min(
      BREAK_UNCERTAINTY * (this.mesh.to - this.mesh.from),
      (to - from) / (2 * degree) ** 2,
    );
    if (hasBreak(breaks, from - rounding, from + rounding)) samples[0] = this.limitAt(from, depth);
    if (hasBreak(breaks, to - rounding, to + rounding)) samples[degree] = this.limitAt(to, -depth);
    return samples;
  }

  /** The limit at an edge, from the side on which `offset` lies. */
  private limitAt(edge: number, offset: number): number {
    const near = this.coefficient(edge + 2 * Math.sign(offset) * this.rounding);
    if (Math.abs(offset) <= 2 * this.rounding) return near;
    const far = this.coefficient(edge + offset);
    return misses(near, far, 1e-6, 0) ? far : near;
  }

  private isMissedAt(x: number, fraction: number): boolean {
    const element = this.mesh.elements[this.mesh.locate(x)];
    const samples = this.samplesIn(element);
    const row = lagrangeValues(element.rule, localCoordinate(element, x));
    const interpolated = row.reduce((sum, weight, j) => sum + weight * samples[j], 0);
    return misses(interpolated, this.coefficient(x), fraction, sizeOf(samples));
  }

  /** A break may belong to other data. A coefficient that is smooth there keeps its samples, and so its order. */
  private inspectBreak(x: number): void {
    const { mesh, rounding } = this;
    const element = mesh.elements[mesh.locate(x)];
    if (x - element.from < rounding || element.to - x < rounding) return;
    if ([x - rounding, x + rounding].some((side) => this.isMissedAt(side, MISS_AT_BREAK)))
      this.unresolved.add(element);
  }

  private inspectBracket(from: number, to: number): void {
    const { mesh, rounding } = this;
    const [lowest, highest] = [mesh.locate(from + rounding / 2), mesh.locate(to - rounding / 2)];
    if (highest - lowest >= WIDEST_BRACKET) return;
    if (!placesBetween(from, to).some((x) => this.isMissedAt(x, MISS_AT_PEAK))) return;
    for (let index = lowest; index <= highest; index++) this.unresolved.add(mesh.elements[index]);
  }
}
