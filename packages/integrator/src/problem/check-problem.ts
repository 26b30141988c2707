import { InputError } from '@rail/linalg';
import { describe, requireKnownKeys } from '@rail/linalg/internal';
import { requireTriple } from '@rail/tensor/internal';
import type { Flux } from './flux.js';
import type { Problem } from './problem.js';

const KEYS = [
  'axes',
  'initial',
  'diffusion',
  'velocity',
  'flux',
  'source',
  'reaction',
  'boundary',
  'implicit',
  'exact',
  'reactionRate',
  'switchTimes',
  'capacity',
  'terms',
  'axisNames',
  'name',
  'coupled',
  'warnings',
];

export function requireFlux(flux: Flux): void {
  if (flux === 0 || typeof flux === 'function' || flux?.kind === 'quadratic') return;
  throw new InputError(`A flux is ${describe(flux)}; give a function of u, quadraticFlux(…) or 0.`);
}

/** Checks a problem's outline. Its fields are checked when they are sampled. */
export function requireProblem(problem: Problem): void {
  requireKnownKeys(problem, KEYS, 'the problem');
  const { axes, velocity, flux, reaction } = problem;
  requireTriple(axes, 'The axes');
  if (!axes.every((axis) => typeof axis?.diffusion === 'function')) {
    throw new InputError(
      'Make each axis with fourierAxis, legendreAxis or finiteDifferenceAxis of @rail/spectral.',
    );
  }
  if (problem.axisNames !== undefined) requireTriple(problem.axisNames, 'axisNames');
  for (const name of problem.axisNames ?? []) {
    if (typeof name !== 'string') throw new InputError(`An axis name is ${describe(name)}; give a string.`);
  }
  if (velocity !== undefined) requireTriple(velocity, 'The velocity');
  if (flux !== undefined) requireTriple(flux, 'The flux');
  flux?.forEach(requireFlux);
  if (reaction !== undefined && typeof reaction !== 'function') {
    throw new InputError(`The reaction is ${describe(reaction)}; give a function of (u, x, y, z, t).`);
  }
}
