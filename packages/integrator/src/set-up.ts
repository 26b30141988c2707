import { InputError } from '@rail/linalg';
import { perMode, type TuckerParts } from '@rail/tensor/internal';
import type { TuckerRun } from './checks/review.js';
import { tuckerFormat } from './format/tucker-format.js';
import { Equation } from './operator/equation.js';
import { dynamicsOf } from './operator/speeds.js';
import { requireProblem } from './problem/check-problem.js';
import type { SolveOptions } from './problem/options.js';
import type { Problem } from './problem/problem.js';
import { checkedSettings } from './problem/settings.js';
import { fromState } from './run-state.js';
import { RankCap } from './space/rank-cap.js';
import { RankReducer } from './stage/rank-reducer.js';
import { firstProgress, type Progress } from './time/progress.js';
import { dataTolerance } from './tolerances.js';

function startOf(equation: Equation, time: number): Progress<TuckerParts> {
  const initial = equation.initial(time);
  return firstProgress(initial, time, equation.whole(initial, time).core.shape);
}

/** Checks a problem and its options, puts the problem on its grid, and finds where the run starts. */
export function setUp(
  problem: Problem,
  options: SolveOptions,
): { run: TuckerRun; first: Progress<TuckerParts> } {
  requireProblem(problem);
  const settings = checkedSettings(problem, options);
  const { start, end, scheme } = settings;
  const stages = (scheme.kind === 'multistep' ? scheme.starter : scheme).implicit.b.length;
  const rankCap = new RankCap(
    perMode((mode) => problem.axes[mode].n),
    stages,
    options.maxRank,
  );
  const equation = new Equation(problem, dataTolerance(settings), rankCap.forData);
  const unknowns = perMode((mode) => equation.grid.ones[mode].rows);
  const first = options.resume === undefined ? startOf(equation, start) : fromState(options.resume, unknowns);
  if (first.time < start || first.time > end)
    throw new InputError(
      `The run to resume is at t = ${first.time}; give a start before that and an end after it.`,
    );
  const context = {
    equation,
    rankCap,
    reducer: new RankReducer(equation, settings, options.truncation, first.initial),
  };
  return {
    run: { ...context, settings, format: tuckerFormat(context, settings), dynamics: dynamicsOf(equation) },
    first,
  };
}
