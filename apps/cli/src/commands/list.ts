import { builtInProblems } from '@rail/problems';
import { formatNumber } from '@rail/study';
import { aligned } from '@rail/study/internal';
import { print, printJson } from '../terminal/output.js';

export function list(flags: { json?: boolean }): void {
  const problems = builtInProblems.map(({ name, summary, parameters, settings }) => ({
    name,
    summary,
    parameters,
    settings,
  }));
  if (flags.json) return printJson({ problems });
  const rows = problems.map(({ name, summary, parameters }) => [
    name,
    Object.entries(parameters)
      .map(([key, value]) => `${key}=${formatNumber(value, 3)}`)
      .join(' '),
    summary,
  ]);
  print(aligned([['problem', 'parameters', 'what it is'], ...rows]));
}
