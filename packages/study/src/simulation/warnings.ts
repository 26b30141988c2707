import { MODE_NAMES } from '@rail/tensor/internal';
import { isOnTrain, type AnyStep } from '../solution/any-solution.js';

/** The topic of the integrator's warning about one axis. */
export function topicOnAxis(kind: 'resolution' | 'edge', { solution }: AnyStep, mode: number): string {
  return `${kind}-${(isOnTrain(solution) ? solution.axisNames : MODE_NAMES)[mode]}`;
}

export const isRoughnessTopic = (topic: string): boolean => topic.startsWith('resolution-');

/** Whether an integrator's warning is a guess at the error, which the check can settle. */
export const isGuessAtError = (topic: string): boolean => isRoughnessTopic(topic) || topic === 'tolerance';

/** The integrator's warnings so far, without those on some topics. */
export function warningsExcept(step: AnyStep, isLeftOut: (topic: string) => boolean): string[] {
  if (step.warnings.length === 0) return [];
  return Object.entries(step.state.warnings).flatMap(([topic, text]) => (isLeftOut(topic) ? [] : [text]));
}

/** `errors` has the relative standard error of each output that rests on random points. */
export function samplingWarnings(errors: ReadonlyMap<string, number>): string[] {
  return [...errors].map(
    ([name, error]) =>
      `The output ${name} is estimated from random points, with a relative standard error of ${error.toExponential(0)}, since its integrand has no low rank on so many axes. Polynomials in the fields, and conditions on up to three axes, are integrated without them.`,
  );
}
