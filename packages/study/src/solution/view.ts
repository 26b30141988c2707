// Marginals and slices: any field on up to three of its axes.
import { Solution } from '@rail/integrator';
import { InputError, type FlatMatrix } from '@rail/linalg';
import { asColumn, describe, project, requireFinite } from '@rail/linalg/internal';
import { fourierAxis } from '@rail/spectral';
import { DenseTensor, Tucker } from '@rail/tensor';
import { MODES, perMode } from '@rail/tensor/internal';
import { isOnTrain, type AnySolution } from './any-solution.js';

/** Coordinates, by the names of their axes. */
export type Coordinates = Readonly<Record<string, number>>;

export function requireView(axisNames: readonly string[], kept: readonly string[], at: Coordinates): void {
  const names = [...kept, ...Object.keys(at)];
  const unknown = names.find((name) => !axisNames.includes(name));
  if (unknown !== undefined)
    throw new InputError(`The field has no axis ${describe(unknown)}; use ${axisNames.join(', ')}.`);
  const repeated = names.find((name, k) => names.indexOf(name) < k);
  if (repeated !== undefined) throw new InputError(`${repeated} is named twice; keep it, or fix it.`);
  if (kept.length > MODES.length) throw new InputError(`${kept.length} axes are too many; keep up to three.`);
  for (const [name, x] of Object.entries(at)) requireFinite(x, `The ${name} coordinate`);
}

/** The tensor with the `kept` modes first, in that order. `reduce` gives the single row of each other mode. */
export function reducedTucker(
  { core, factors }: Tucker,
  kept: readonly number[],
  reduce: (factor: FlatMatrix, mode: number) => FlatMatrix,
): Tucker {
  const modes = [...kept, ...MODES.filter((mode) => !kept.includes(mode))];
  const shape = perMode((place) => core.shape[modes[place]]);
  const [a, b, c] = modes.map((mode) => [1, core.shape[0], core.shape[0] * core.shape[1]][mode]);
  const data = new Float64Array(core.data.length);
  for (let k = 0, at = 0; k < shape[2]; k++) {
    for (let j = 0; j < shape[1]; j++)
      for (let i = 0; i < shape[0]; i++) data[at++] = core.data[a * i + b * j + c * k];
  }
  return new Tucker(
    new DenseTensor(shape, data),
    perMode((place) => {
      const mode = modes[place];
      return place < kept.length ? factors[mode] : reduce(factors[mode], mode);
    }),
  );
}

/**
 * A field of any run on up to three of its axes, which become x, y and z in the order of `kept`. The others are
 * fixed at the coordinates in `at`, which gives a slice, or else integrated over, which gives a marginal.
 * `axisNames` are those of the simulation.
 */
export function viewOf(
  field: AnySolution,
  axisNames: readonly string[],
  kept: readonly string[],
  at: Coordinates = {},
): Solution {
  requireView(axisNames, kept, at);
  const modes = kept.map((name) => axisNames.indexOf(name));
  if (isOnTrain(field)) {
    const own = (name: string): string => field.axisNames[axisNames.indexOf(name)];
    return field.view(
      kept.map(own),
      Object.fromEntries(Object.entries(at).map(([name, x]) => [own(name), x])),
    );
  }
  const reduced = reducedTucker(field, modes, (factor, mode) => {
    const [axis, name] = [field.axes[mode], axisNames[mode]];
    return Object.hasOwn(at, name)
      ? axis.interpolate(factor, [at[name]])
      : project(asColumn(axis.weights), factor);
  });
  return new Solution(
    reduced,
    perMode((place) => field.axes[modes[place]] ?? fourierAxis({ from: -0.5, to: 0.5, n: 1 })),
  );
}
