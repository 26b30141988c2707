// Settings that are valid in themselves, but do not suit the problem or the state to resume from.
import { InputError } from '@rail/linalg';
import type { Settings } from './settings.js';

/** An equation with a factor on u_t has no slope but that of a solve. */
export function requireSolvedStages({ implicitScheme: scheme }: Settings): void {
  if (scheme.kind === 'multistep') return;
  const { a, b } = scheme.implicit;
  if (
    b.some((weight, k) => weight !== a[b.length - 1][k] || (a[k][k] === 0 && a.some((row) => row[k] !== 0)))
  )
    throw new InputError(
      `${scheme.name} has a stage without a solve, so it cannot take a factor on dt or a field without dt; leave the scheme out, or use imex443.`,
    );
}

export function requireWithinRun({ start, end }: Settings, time: number): void {
  if (time >= start && time <= end) return;
  throw new InputError(`The run to resume is at t = ${time}; give a start before that and an end after it.`);
}
