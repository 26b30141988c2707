import type { Dimension } from '@rail/study/internal';
import { assignmentsOf, listOf } from '../arguments/lists.js';
import { overrideOf } from '../arguments/overrides.js';
import { SETTINGS, SOLVER_FLAGS, typedFor, type SolverFlags } from '../arguments/solver-flags.js';

/** The lists that the flags give, with the parameters first. */
export function dimensionsOf(flags: SolverFlags): Dimension[] {
  const parameters = new Map<string, string[]>();
  for (const [name, text] of assignmentsOf(flags.set ?? []))
    parameters.set(name, [...(parameters.get(name) ?? []), text]);
  const ofParameters = [...parameters].map(([name, texts]) => ({
    name,
    values: listOf(`--set ${name}`, texts).map((text) => ({
      text,
      overrides: { parameters: { [name]: text } },
    })),
  }));
  const ofSettings = SETTINGS.map((setting) => {
    const [flag] = SOLVER_FLAGS[setting];
    const texts = listOf(flag, typedFor(flags, setting) ?? []);
    return {
      name: flag.slice(2),
      values: texts.map((text) => ({ text, overrides: overrideOf(setting, text) })),
    };
  });
  const steady = {
    name: 'steady',
    values: flags.steady ? [{ text: 'true', overrides: { steady: true } }] : [],
  };
  return [...ofParameters, ...ofSettings, steady].filter(({ values }) => values.length > 0);
}

/** How the flags were read, such as "3 of d × 2 of n". */
export function describeDimensions(dimensions: readonly Dimension[]): string {
  const varied = dimensions.filter(({ values }) => values.length > 1);
  return varied.map(({ name, values }) => `${values.length} of ${name}`).join(' × ');
}
