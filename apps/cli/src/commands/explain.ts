import { explain as explainModel, formatExplanation } from '@rail/study';
import { overridesOf } from '../arguments/overrides.js';
import type { SolverFlags } from '../arguments/solver-flags.js';
import { loadProblem, modelOf } from '../solving/problem-source.js';
import { print, printJson, tell } from '../terminal/output.js';

export function explain(problem: string, flags: SolverFlags & { readonly json?: boolean }): void {
  const explanation = explainModel(modelOf(loadProblem(problem)), overridesOf(flags));
  for (const warning of explanation.warnings) tell(`warning: ${warning}`);
  if (flags.json) printJson(explanation);
  else print(formatExplanation(explanation));
}
