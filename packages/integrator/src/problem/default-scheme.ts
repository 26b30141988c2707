import { ark436, imex222, imex443, type Scheme } from '@rail/imex';
import type { Axis } from '@rail/spectral';
import type { StepRule } from './options.js';

/** The scheme of a run that names none: imex222, or with `rtol` ark436, or imex443 if there is a no-flux wall. */
export function defaultScheme(problem: { readonly axes: readonly Axis[] }, step: StepRule): Scheme {
  if (!('rtol' in step)) return imex222;
  // On a no-flux wall a large explicit flux cancels an implicit one, which takes a step that ends with a solve.
  return problem.axes.some((axis) => axis.walls?.includes('no-flux')) ? imex443 : ark436;
}
