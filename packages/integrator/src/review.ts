import { InputError } from '@rail/linalg';
import { asTucker, MODE_NAMES, MODES, scaleBlock, type TuckerParts } from '@rail/tensor/internal';
import { diffusionTerms } from './diffusion.js';
import { NonFiniteTermError } from './errors.js';
import {
  edgeWarning,
  idleWallWarnings,
  resolutionWarning,
  roughness,
  ROUGHNESS_LIMIT,
} from './grid-warnings.js';
import type { Progress } from './progress.js';
import type { Run } from './run.js';
import { normOf, type Term } from './term.js';

type Warnings = Record<string, string>;

/** The initial state is sampled exactly, and diffusion may soon smooth it, so it may be rougher than a result. */
const INITIAL_ROUGHNESS_LIMIT = 0.1;

/** Terms that sum to du/dt, to a few digits. */
function rateTerms(run: Run, { solution, time }: Progress): Term[] {
  const { equation, settings, rankCap } = run;
  const tolerance = run.toleranceFor(solution, 0);
  const budget = (tolerance * normOf(solution)) / (settings.end - settings.start || 1);
  const explicit = equation.explicit(solution, time, { budget, tolerance, cap: rankCap });
  return [...explicit, ...diffusionTerms(equation.operators(time), solution), ...equation.forcing(time)];
}

/** Evaluates every term once, so that bad input is reported as such before the first step. */
export function reviewStart(run: Run, progress: Progress): Warnings {
  const { start, end, step, tolerance = 0 } = run.settings;
  try {
    rateTerms(run, progress);
  } catch (error) {
    throw error instanceof NonFiniteTermError ? new InputError(error.message) : error;
  }
  const warnings = idleWallWarnings(run.equation, [start, (start + end) / 2, end]);
  if ('rtol' in step && tolerance > step.rtol / 4) {
    warnings.tolerance = `The truncation tolerance ${tolerance} is too loose for rtol ${step.rtol} to be met. Leave the tolerance out, so that it follows rtol.`;
  }
  return warnings;
}

/** Warnings about the grid. `isResult` is set where the user is given the solution. */
export function reviewGrid(
  run: Run,
  { time, steps, initial, size, solution, warnings: known }: Progress,
  whole: TuckerParts,
  isResult: boolean,
): Warnings {
  const { equation, settings } = run;
  const noise = 10 * (settings.tolerance ?? run.toleranceFor(solution, size));
  const limit = Math.max(
    noise,
    Math.min(ROUGHNESS_LIMIT, 'rtol' in settings.step ? 100 * settings.step.rtol : 1),
  );
  const warnings: Warnings = {};
  for (const mode of MODES) {
    const [resolution, edge] = [`resolution-${MODE_NAMES[mode]}`, `edge-${MODE_NAMES[mode]}`];
    const part = resolution in known ? 0 : roughness(equation, whole, mode);
    const isRougher = (): boolean =>
      part > 2 * roughness(equation, equation.whole(initial, settings.start), mode);
    if (part > limit && (isResult || part > INITIAL_ROUGHNESS_LIMIT || (steps > 0 && isRougher()))) {
      warnings[resolution] = resolutionWarning(equation, mode, part, time);
    }
    const atEdge = edge in known ? undefined : edgeWarning(equation, whole, mode, time, noise);
    if (atEdge) warnings[edge] = atEdge;
  }
  return warnings;
}

/** What the truncation has to say, such as that the equation does not conserve what it enforces. */
export function reviewTruncation(run: Run, progress: Progress): Warnings {
  const { truncator, settings } = run;
  if (!truncator?.review) return {};
  const rate = rateTerms(run, progress).map(({ core, factors, weight }) =>
    asTucker({ core: scaleBlock(core, weight), factors }),
  );
  return truncator.review(asTucker(progress.solution), rate, settings.end - settings.start);
}
