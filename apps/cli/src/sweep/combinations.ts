import type { Overrides } from '@rail/model';
import { assignmentsOf, listOf } from '../arguments/lists.js';
import { overrideOf } from '../arguments/overrides.js';
import { SETTINGS, SOLVER_FLAGS, typedFor, type SolverFlags } from '../arguments/solver-flags.js';
import { UsageError } from '../errors.js';

const MOST_RUNS = 100_000;

/** One value for each flag of a sweep. */
export interface Combination {
  readonly overrides: Overrides;
  /** The values that vary, such as "d=0.5 n=64". */
  readonly label: string;
}

/** A parameter or a setting, with the values that it takes. */
interface Dimension {
  readonly name: string;
  readonly values: readonly string[];
  apply(overrides: Overrides, value: string): Overrides;
}

function dimensionsOf(flags: SolverFlags): Dimension[] {
  const parameters = new Map<string, string[]>();
  for (const [name, text] of assignmentsOf(flags.set ?? []))
    parameters.set(name, [...(parameters.get(name) ?? []), text]);
  const ofParameters = [...parameters].map(([name, texts]): Dimension => ({
    name,
    values: listOf(`--set ${name}`, texts),
    apply: (overrides, value) => ({ ...overrides, parameters: { ...overrides.parameters, [name]: value } }),
  }));
  const ofSettings = SETTINGS.map((setting): Dimension => ({
    name: SOLVER_FLAGS[setting][0].slice(2),
    values: listOf(SOLVER_FLAGS[setting][0], typedFor(flags, setting) ?? []),
    apply: (overrides, value) => ({ ...overrides, ...overrideOf(setting, value) }),
  }));
  return [...ofParameters, ...ofSettings].filter(({ values }) => values.length > 0);
}

/** Parameters vary slowest. `outline` says how the flags were read. */
export function combinationsOf(flags: SolverFlags): { combinations: Combination[]; outline: string } {
  const dimensions = dimensionsOf(flags);
  const count = dimensions.reduce((product, { values }) => product * values.length, 1);
  if (count > MOST_RUNS)
    throw new UsageError(`These lists make ${count} runs, over the limit of ${MOST_RUNS}; split the sweep.`);
  let combinations: Combination[] = [{ overrides: {}, label: '' }];
  for (const { name, values, apply } of dimensions) {
    combinations = combinations.flatMap(({ overrides, label }) =>
      values.map((value) => ({
        overrides: apply(overrides, value),
        label: values.length > 1 ? `${label} ${name}=${value}`.trimStart() : label,
      })),
    );
  }
  const varied = dimensions.filter(({ values }) => values.length > 1);
  return {
    combinations,
    outline: varied.map(({ name, values }) => `${values.length} of ${name}`).join(' × '),
  };
}
