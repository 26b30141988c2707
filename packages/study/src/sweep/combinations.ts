import { InputError } from '@rail/linalg';
import type { Overrides } from '@rail/model';

const MOST_RUNS = 100_000;

/** One value of each list of a sweep. */
export interface Combination {
  readonly overrides: Overrides;
  /** The values that vary, such as "d=0.5 n=64". */
  readonly label: string;
}

/** A parameter or a setting, with the values that it takes. */
export interface Dimension {
  readonly name: string;
  readonly values: readonly { readonly text: string; readonly overrides: Overrides }[];
}

function joined(a: Overrides, b: Overrides): Overrides {
  return { ...a, ...b, ...(b.parameters && { parameters: { ...a.parameters, ...b.parameters } }) };
}

/** Every combination of the values. The first dimension varies slowest. */
export function combinationsOf(dimensions: readonly Dimension[]): Combination[] {
  const count = dimensions.reduce((product, { values }) => product * values.length, 1);
  if (count > MOST_RUNS)
    throw new InputError(`These lists make ${count} runs, over the limit of ${MOST_RUNS}; split the sweep.`);
  let combinations: Combination[] = [{ overrides: {}, label: '' }];
  for (const { name, values } of dimensions) {
    combinations = combinations.flatMap(({ overrides, label }) =>
      values.map((value) => ({
        overrides: joined(overrides, value.overrides),
        label: values.length > 1 ? `${label} ${name}=${value.text}`.trimStart() : label,
      })),
    );
  }
  return combinations;
}
