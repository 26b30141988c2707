// The first release had other defaults, so the same command gave its runs other settings.
import { prepareRun, type Overrides } from '@rail/model';
import { modelOf, type ProblemSource } from '../solving/problem-source.js';

/**
 * The overrides with those defaults. No axis is split, and a built-in problem keeps its scheme under rtol.
 * The scheme is named, so that only the diffusion is implicit.
 */
export function withOlderDefaults(source: ProblemSource, overrides: Overrides): Overrides {
  const unsplit: Overrides = source.content ? { breaks: [[], [], []], ...overrides } : overrides;
  const { scheme } = prepareRun(modelOf(source), source.content ? unsplit : {}).settings;
  return { scheme, ...unsplit };
}
