import type { Step } from '@rail/integrator';

export const isRoughnessTopic = (topic: string): boolean => topic.startsWith('resolution-');

/** Whether an integrator's warning is a guess at the error, which the check can settle. */
export const isGuessAtError = (topic: string): boolean => isRoughnessTopic(topic) || topic === 'tolerance';

/** The integrator's warnings so far, without those on some topics. */
export function warningsExcept(step: Step, isLeftOut: (topic: string) => boolean): string[] {
  if (step.warnings.length === 0) return [];
  return Object.entries(step.state.warnings).flatMap(([topic, text]) => (isLeftOut(topic) ? [] : [text]));
}
