import { integrate } from './integrate.js';
import type { SolveOptions } from './problem/options.js';
import type { Problem } from './problem/problem.js';
import type { Result, Step } from './results.js';

/** Runs a problem to its end. Read the result's `warnings`. Throws as {@link integrate} does. */
export function solve(problem: Problem, options: SolveOptions): Result {
  const saved: Result['saved'][number][] = [];
  let last: Step | undefined;
  for (last of integrate(problem, options))
    if (last.isSaveTime) saved.push({ time: last.time, solution: last.solution });
  return { ...(last as Step), saved };
}
