import { InputError } from '@rail/linalg';
import type { Expression } from '../../formula/expression.js';
import { isZero, sum, valueAt, ZERO } from '../algebra/arithmetic.js';
import { partialBy } from '../algebra/chain-rule.js';
import type { Space } from '../algebra/space.js';
import type { Balance } from './balance.js';
import { whereText } from './rates.js';
import { atStart, prevailingSign, type Initials } from './signs.js';

/** A tensor that is singular by design may miss being semidefinite by this much, in roundings. */
const SLACK = 1e-10;

/** How each flux responds to each derivative of the field. */
function diffusionTensor(space: Space, { fluxes }: Balance, field: string): Expression[][] {
  const slopes = [...fluxes.keys()].map((axis) => `d${axis}(${field})`);
  return [...fluxes.values()].map((flux) => {
    const present = space.unknownsIn(flux).flatMap((each) => (each.kind === 'operand' ? [each] : []));
    const axes = present.filter((each) => each.field === field).map(({ derivative }) => derivative);
    return [...fluxes.keys()].map((axis, k) => (axes.includes(axis) ? partialBy(flux, slopes[k]) : ZERO));
  });
}

/** The sign of the field's own diffusion, or 0 if it has none. */
export function diffusionSign(space: Space, balance: Balance, field: string, initials: Initials): number {
  return prevailingSign(space, sum(diffusionTensor(space, balance, field).map((row, k) => row[k])), initials);
}

/** Whether the symmetric part of a matrix is semidefinite, by elimination after scaling its diagonal to 1. */
function isSemidefinite(matrix: readonly (readonly number[])[], sizes: readonly number[]): boolean {
  const rest = matrix.map((row, i) =>
    row.map(
      (entry, j) => (entry + matrix[j][i]) / 2 / Math.sqrt(sizes[i] * sizes[j]) + (i === j ? SLACK : 0),
    ),
  );
  for (let k = 0; k < rest.length; k++) {
    if (rest[k][k] <= 0) return false;
    for (let i = k + 1; i < rest.length; i++) {
      const ratio = rest[i][k] / rest[k][k];
      for (let j = k + 1; ratio !== 0 && j < rest.length; j++) rest[i][j] -= ratio * rest[k][j];
    }
  }
  return true;
}

/** Whether a flux has the derivative of another field along its own axis, which may make up for a negative diffusion. */
function hasCrossDiffusion(space: Space, { fluxes }: Balance, field: string): boolean {
  return [...fluxes].some(([axis, flux]) =>
    space
      .unknownsIn(flux)
      .some((each) => each.kind === 'operand' && each.field !== field && each.derivative === axis),
  );
}

/** Refuses diffusion that is negative in some direction, with the fields as they start. */
export function requireForwardDiffusion(
  space: Space,
  balance: Balance,
  field: string,
  initials: Initials,
): void {
  const tensor = diffusionTensor(space, balance, field).map((row) =>
    row.map((entry) => atStart(space, entry, initials)),
  );
  const entries = tensor.flat().filter((entry) => !isZero(entry));
  if (entries.length === 0 || hasCrossDiffusion(space, balance, field)) return;
  const points = entries.every(({ kind }) => kind === 'number') ? space.samples.slice(0, 1) : space.samples;
  const samples = points
    .map((point) => ({ point, matrix: tensor.map((row) => row.map((entry) => valueAt(entry, point))) }))
    .filter(({ matrix }) => matrix.flat().every(Number.isFinite));
  const sizes = tensor.map((_, k) =>
    Math.max(1e-150, ...samples.map(({ matrix }) => Math.abs(matrix[k][k]))),
  );
  const axes = [...balance.fluxes.keys()];
  for (const { point, matrix } of samples) {
    if (isSemidefinite(matrix, sizes)) continue;
    const k = matrix.findIndex((row, i) => row[i] < -SLACK * sizes[i]);
    throw new InputError(
      k >= 0
        ? `The diffusion of ${field} along ${axes[k]} is negative${whereText(tensor[k][k], point)}, and backward diffusion has no stable solution; ` +
            `check the signs, as in dt(${field}) = lap(${field}). For an equation that runs back from a final time T, use T - t as the time.`
        : `The diffusion of ${field} is negative in an oblique direction${whereText(sum(entries), point)}, and backward diffusion has no stable solution; ` +
            'make the mixed terms smaller, so that the tensor is positive semidefinite.',
    );
  }
}
