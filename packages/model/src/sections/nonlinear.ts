import { quadraticFlux, type Flux, type Reaction } from '@rail/integrator';
import type { Triple } from '@rail/tensor';
import { perMode } from '@rail/tensor/internal';
import { notFinite, type Place } from '../errors.js';
import { compile } from '../formula/compile.js';
import { coordinatesOf, signature, valueOf, type Expression } from '../formula/expression.js';
import type { Region } from '../split/pieces.js';
import { scatteredProbes, type Probe } from '../split/probes.js';

/** Points of the box at the start, with the value of u at each. */
export type Samples = readonly { readonly probe: Probe; readonly u: number }[];

/** The c and p of c·uᵖ, for a whole p. Anything else gives NaN. */
function monomial(node: Expression): [number, number] {
  if (node.kind !== 'call') return node.kind === 'number' ? [node.value, 0] : [1, 1];
  if (node.args.length !== 2) return [NaN, NaN];
  const [[a, p], [b, q]] = node.args.map(monomial);
  if (node.name === '*') return [a * b, p + q];
  if (node.name === '/' && q === 0) return [a / b, p];
  if (node.name === '^' && q === 0 && Number.isInteger(b) && b > 0) return [a ** b, p * b];
  if (node.name === '+' && p === q) return [a + b, p];
  return node.name === '-' && p === q ? [a - b, p] : [NaN, NaN];
}

/** Later on, a value that is not finite may come from a step that is too long. The integrator judges those. */
export function requireFiniteAtStart(expression: Expression, samples: Samples, place: Place): void {
  const at = compile(expression);
  for (const { probe, u } of samples) {
    const value = at(...probe, u);
    if (Number.isFinite(value) || !Number.isFinite(u)) continue;
    throw notFinite(value, coordinatesOf(expression.uses, [...probe, u]), place);
  }
}

/** Whether a term is defined for a positive u, but not for a negative one. */
export function needsPositiveSolution(expression: Expression, region: Region): boolean {
  const at = compile(expression);
  const isDefined = (probe: Probe, u: number): boolean => !Number.isNaN(at(...probe, u));
  return scatteredProbes(region, region.start).some(
    (probe) => isDefined(probe, 0.5) && !isDefined(probe, -1e-3),
  );
}

export function fluxOf(expression: Expression): Flux {
  const [coefficient, power] = monomial(expression);
  if (coefficient === 0) return 0;
  if (power === 2 && Number.isFinite(coefficient)) return quadraticFlux(coefficient);
  const at = compile(expression);
  return (u) => at(0, 0, 0, 0, u);
}

/** Equal formulas give the same flux, which the integrator then evaluates once. */
export function fluxesOf(expressions: Triple<Expression>): Triple<Flux> {
  const signatures = expressions.map(signature);
  const fluxes = expressions.map(fluxOf);
  return perMode((mode) => fluxes[signatures.indexOf(signatures[mode])]);
}

/** Where no value that u started with makes it finite, the place or the time is to blame, and not the step. */
export function reactionOf(expression: Expression, samples: Samples, place: Place): Reaction | undefined {
  if (valueOf(expression) === 0) return undefined;
  requireFiniteAtStart(expression, samples, place);
  const at = compile(expression);
  const isFiniteForSome = (probe: Probe): boolean =>
    samples.some(({ u }) => Number.isFinite(at(...probe, u)));
  return (u, x, y, z, t) => {
    const value = at(x, y, z, t, u);
    if (Number.isFinite(value) || isFiniteForSome([x, y, z, t])) return value;
    throw notFinite(value, coordinatesOf(expression.uses, [x, y, z, t, u]), place);
  };
}
