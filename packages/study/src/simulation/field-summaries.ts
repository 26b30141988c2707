import type { ErrorNorms, Step } from '@rail/integrator';
import { moments } from '@rail/lomac';
import type { FieldSummary } from './summary.js';

/** `errors` are in the order of the fields. */
export function fieldSummaries(
  { fields }: Step,
  errors: readonly (ErrorNorms | null)[] = [],
): FieldSummary[] {
  return Object.entries(fields).map(([name, field], k) => ({
    name,
    rank: field.rank,
    norm: field.l2Norm(),
    mass: moments(field, field.axes).mass,
    error: errors[k] ?? null,
  }));
}
