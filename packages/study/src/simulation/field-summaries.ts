import type { ErrorNorms } from '@rail/integrator';
import type { AnySolution, AnyStep } from '../solution/any-solution.js';
import { momentsOf } from '../solution/moments.js';
import type { FieldSummary } from './summary.js';

/** `errors` are in the order of the fields. */
export function fieldSummaries(
  { fields }: AnyStep,
  errors: readonly (ErrorNorms | null)[] = [],
): FieldSummary[] {
  return Object.entries<AnySolution>(fields).map(([name, field], k) => ({
    name,
    rank: field.rank,
    norm: field.l2Norm(),
    mass: momentsOf(field).mass,
    error: errors[k] ?? null,
  }));
}
