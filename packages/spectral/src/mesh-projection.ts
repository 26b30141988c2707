import type { Profile } from './axis.js';
import { deltaFilter } from './basis.js';
import { areaAt } from './geometry.js';
import { JacobiPolynomials } from './jacobi.js';
import { lagrangeValues, type ElementRule } from './lobatto.js';
import { localCoordinate, type Element, type Mesh } from './mesh.js';
import { Quadrature, type Visit } from './quadrature.js';

/** The modes beyond an element's degree by which a function's smoothness is judged. */
const EXTRA_MODES = 2;
/** Below this degree a filter would spoil a delta's low moments, and there is little room to ring. */
const LEAST_FILTERED_DEGREE = 8;

const polynomialsByRule = new WeakMap<ElementRule, JacobiPolynomials>();

function polynomialsOf({ rule, degree }: Element): JacobiPolynomials {
  const polynomials =
    polynomialsByRule.get(rule) ?? new JacobiPolynomials(degree + EXTRA_MODES, 0, rule.power);
  polynomialsByRule.set(rule, polynomials);
  return polynomials;
}

/** The loads on an element's points that have these moments against its orthonormal polynomials. */
function loadsOf(element: Element, moments: Float64Array): Float64Array {
  const { rule, degree } = element;
  const polynomials = polynomialsOf(element);
  return rule.points.map((x, j) => {
    const values = polynomials.at(x);
    let sum = 0;
    for (let k = 0; k <= degree; k++) sum += moments[k] * values[k];
    return (sum * rule.weights[j]) / 2;
  });
}

/**
 * A Lobatto rule overrates the norm of the highest mode. Galerkin's loads make up for that, and keep one more moment,
 * but differ from the samples of a polynomial. So only the part of that mode is rescaled that the next modes show to be rough.
 */
function highestMoment({ degree, rule }: Element, moments: Float64Array): number {
  const highest = moments[degree];
  if (rule.power) return highest;
  const beyond = Math.abs(moments[degree + 1]) + Math.abs(moments[degree + 2]);
  const rough = Math.sign(highest) * Math.min(Math.abs(highest), 4 * beyond);
  return highest - (rough * (degree + 1)) / (2 * degree + 1);
}

function projectedLoads(mesh: Mesh, element: Element, quadrature: Quadrature): Float64Array {
  const { first, degree, from, to, halfWidth } = element;
  const { geometry, points } = mesh;
  const polynomials = polynomialsOf(element);
  const moments = new Float64Array(degree + EXTRA_MODES + 1);
  const volumeMoments = new Float64Array(moments.length);
  const accumulate: Visit = (x, weight, value) => {
    const values = polynomials.at(localCoordinate(element, x));
    const volume = weight * areaAt(geometry, x);
    for (let k = 0; k < moments.length; k++) {
      moments[k] += volume * value * values[k];
      volumeMoments[k] += volume * values[k];
    }
  };
  // From one point to the next, even the highest mode is nearly a polynomial of low degree.
  let start = from;
  for (let j = 1; degree > 3 && j < degree; j++) {
    quadrature.over(start, points[first + j], accumulate);
    start = points[first + j];
  }
  quadrature.over(start, to, accumulate);
  // The mean is set apart, so that a constant stays one under any measure.
  const mean = moments[0] / volumeMoments[0];
  for (let k = 0; k < moments.length; k++) moments[k] -= mean * volumeMoments[k];
  moments[degree] = highestMoment(element, moments);
  const weights = mesh.localWeights(element);
  return loadsOf(element, moments).map((load, j) => load + mean * weights[j] * halfWidth);
}

/** The projection on each element's polynomials, averaged by weight where elements meet. */
export function projectOnMesh(mesh: Mesh, f: Profile, breaks: readonly number[]): Float64Array {
  const quadrature = new Quadrature(f, breaks, mesh).primed();
  return mesh.valuesOf((element) => projectedLoads(mesh, element, quadrature));
}

function deltaLoads(mesh: Mesh, element: Element, at: number): Float64Array {
  const { degree, rule } = element;
  const place = localCoordinate(element, at);
  // Where elements meet, the solution can bend as a delta needs it to.
  const isShared =
    (place < -1 + 1e-12 && element.from > mesh.from) || (place > 1 - 1e-12 && element.to < mesh.to);
  if (isShared || degree < LEAST_FILTERED_DEGREE) return lagrangeValues(rule, place);
  const moments = polynomialsOf(element).at(place);
  return loadsOf(
    element,
    moments.map((moment, k) => moment * deltaFilter(k / (degree + 1))),
  );
}

export function deltaOnMesh(mesh: Mesh, at: number): Float64Array {
  return mesh.valuesOf((element) => deltaLoads(mesh, element, at), [mesh.elements[mesh.locate(at)]]);
}

export function pointMassOnMesh(mesh: Mesh, at: number): Float64Array {
  const loads = (element: Element): Float64Array =>
    lagrangeValues(element.rule, localCoordinate(element, at));
  return mesh.valuesOf(loads, [mesh.elements[mesh.locate(at)]]);
}
