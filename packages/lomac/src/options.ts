import { InputError } from '@rail/linalg';
import { describe, requirePositive } from '@rail/linalg/internal';

/** Cumulative: 'momentum' includes mass, and 'energy' includes both. */
export type Conserved = 'mass' | 'momentum' | 'energy';

/** What a conservative truncation keeps, and where it puts its corrections. */
export interface ConservationOptions {
  readonly conserve: Conserved;
  /** The s of the weight exp(−s|x|²). Default: a Gaussian fitted to the data, the box and the grid. */
  readonly weight?: number;
}

/** In the order of their polynomials' degrees. */
export const CONSERVED: readonly Conserved[] = ['mass', 'momentum', 'energy'];

export function requireChoice(value: string, choices: readonly string[], name: string): void {
  if (choices.includes(value)) return;
  throw new InputError(`${name} is ${describe(value)}; give one of: ${choices.join(', ')}.`);
}

export function requireConservationOptions({ conserve, weight }: ConservationOptions): void {
  requireChoice(conserve, CONSERVED, 'conserve');
  if (weight !== undefined) requirePositive(weight, 'weight');
}
