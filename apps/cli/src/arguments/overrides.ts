import type { Overrides } from '@rail/model';
import { assignmentsOf, gridOf } from './lists.js';
import { SETTINGS, typedFor, type Setting, type SolverFlags } from './solver-flags.js';

/** The override for one value of a flag. */
export function overrideOf(setting: Setting, text: string): Overrides {
  return { [setting]: setting === 'n' ? gridOf(text) : text };
}

/** For one run. Of a flag that is given twice, the last stands. */
export function overridesOf(flags: SolverFlags): Overrides {
  const given = SETTINGS.flatMap((setting) =>
    (typedFor(flags, setting) ?? []).map((text) => overrideOf(setting, text)),
  );
  if (flags.steady) given.push({ steady: true });
  return Object.assign({ parameters: Object.fromEntries(assignmentsOf(flags.set ?? [])) }, ...given);
}
