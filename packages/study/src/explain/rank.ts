// The solver puts a formula on the grid as it does initial data, to the file's tolerance or the default one.
import { integrate, type Field, type SolveOptions, type TrainField } from '@rail/integrator';
import type { AnyRun } from '@rail/model';
import { explanationOf, productsIn, type ExplainedTerm } from '@rail/model/internal';
import type { Axis } from '@rail/spectral';
import { MODES, perMode } from '@rail/tensor/internal';
import { isForeseen } from '../simulation/errors.js';

const withFreeWalls = (axis: Axis): Axis => axis.withWalls?.(['no-flux', 'no-flux']) ?? axis;

function atStart({ settings: { start, tolerance } }: AnyRun): SolveOptions {
  return { start, end: start, step: { steps: 1 }, tolerance };
}

function tuckerRank(run: AnyRun, initial: Field): readonly number[] {
  const [first] = integrate(
    { axes: perMode((mode) => withFreeWalls(run.axes[mode])), initial },
    atStart(run),
  );
  return first.rank;
}

/** The axes that a coefficient does not vary along add nothing to its rank, and so are left out. */
function largestBond(run: AnyRun, initial: TrainField): number {
  const used = productsIn(initial).flatMap(({ lines = {}, shapes = [] }) => [
    ...Object.keys(lines),
    ...shapes.flatMap(({ axes }) => axes),
  ]);
  const axisNames = run.axisNames.filter((name): name is string => used.includes(name as string));
  if (axisNames.length < 2) return 1;
  const axes = axisNames.map((name) => withFreeWalls(run.axes[run.axisNames.indexOf(name)]));
  const [first] = integrate({ format: 'train', axisNames, axes, initial }, atStart(run));
  return Math.max(...first.rank);
}

/** The rank of a term's coefficient along each axis, or on more than three its largest. Null if it cannot be found. */
export function rankOf(
  run: AnyRun,
  { coefficient, products, approximated }: ExplainedTerm,
): readonly number[] | null {
  const isProduct = products === 1 && approximated === 0;
  try {
    if (run.axes.length > MODES.length) return [isProduct ? 1 : largestBond(run, coefficient as TrainField)];
    const rank = isProduct ? [1, 1, 1] : tuckerRank(run, coefficient as Field);
    return explanationOf(run).axes.map(({ name }) => rank[run.axisNames.indexOf(name)]);
  } catch (error) {
    if (isForeseen(error)) return null;
    throw error;
  }
}
