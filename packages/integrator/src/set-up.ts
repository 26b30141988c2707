import { InputError } from '@rail/linalg';
import { perMode, type TuckerParts } from '@rail/tensor/internal';
import type { TuckerRun } from './checks/review.js';
import { discretise } from './discretise.js';
import { tuckerFormat } from './format/tucker-format.js';
import { dynamicsOf } from './operator/dynamics.js';
import type { EquationSystem, Fields } from './operator/equation-system.js';
import { conservesMass, massAnchor, type MassAnchor } from './operator/mass-anchor.js';
import { typicalRate } from './operator/typical-rate.js';
import { requireProblem } from './problem/check-problem.js';
import { requireSystem } from './problem/check-terms.js';
import type { SolveOptions } from './problem/options.js';
import type { Problem } from './problem/problem.js';
import { requireSolvedStages, requireWithinRun } from './problem/check-settings.js';
import { checkedSettings } from './problem/settings.js';
import { switchTimesOf } from './problem/switch-times.js';
import { WorkMeter } from './seams/work-meter.js';
import { RankCap } from './space/rank-cap.js';
import { RankReducer } from './stage/rank-reducer.js';
import { firstProgress, type Progress } from './time/progress.js';

/** A stage this short, relative to the run, leaves the fields that evolve as they are. */
const INSTANT = 1e-14;

/** Refuses settings that cannot take the equation's terms. */
function requireSuitable({ settings, system, dynamics }: TuckerRun): void {
  if (settings.method === 'paper' && (dynamics.needsImplicit || system.equations.length > 1))
    throw new InputError(
      'The "paper" method takes one field, with no capacity and no general terms of second order; use the "residual" method.',
    );
  if (system.equations.some(({ problem }) => problem.capacity !== undefined)) requireSolvedStages(settings);
}

/** The fields without a time derivative, solved for the initial values of the others. */
function consistent({ format, dynamics, settings }: TuckerRun, fields: Fields): Fields {
  if (!dynamics.evolves.includes(false)) return fields;
  const { start, duration } = settings;
  const solver = format.beginStep(fields, start, duration || 1, { isImplicit: true, meter: new WorkMeter() });
  const { solution } = solver.solve({
    known: solver.start.vector,
    gamma: INSTANT * (duration || 1),
    time: start,
    slopeWeight: 1,
    isLast: true,
  });
  return fields.map((u, row) => (dynamics.evolves[row] ? u : solution[row]));
}

/**
 * The mass of a steady state is anchored well within the range of the equation's own rates. A field without a time
 * derivative is anchored far above it, so that its mean is zero also where its sources do not balance.
 */
function anchorOf(
  system: EquationSystem,
  row: number,
  target: TuckerParts,
  time: number,
): MassAnchor | undefined {
  const equation = system.equations[row];
  if (!conservesMass(equation, time)) return undefined;
  return massAnchor(
    equation,
    system.capacity(row, time).operator,
    target,
    (typicalRate(system, row, time) || 1) * (equation.evolves ? 1e-2 : 1e8),
  );
}

/** Checks a problem and its options, puts the problem on its grid, and finds where the run starts. */
export function setUp(
  problem: Problem,
  options: SolveOptions,
  isSteady = false,
): { run: TuckerRun; first: Progress<Fields> } {
  requireProblem(problem);
  requireSystem(problem);
  const problems = [problem, ...(problem.coupled ?? [])];
  problems.slice(1).forEach(requireProblem);
  const settings = checkedSettings(problem, options, (from, to) => switchTimesOf(problem, from, to));
  const { start, scheme } = settings;
  const stages = (scheme.kind === 'multistep' ? scheme.starter : scheme).implicit.b.length;
  const rankCaps = problems.map(
    ({ axes }) =>
      new RankCap(
        perMode((mode) => axes[mode].n),
        stages,
        options.maxRank,
      ),
  );
  const { system, stored, initial, signals, scales } = discretise(
    problem,
    settings,
    rankCaps,
    options.resume,
  );
  if (stored) requireWithinRun(settings, stored.time);
  const contexts = system.equations.map((equation, row) => ({
    equation,
    rankCap: rankCaps[row],
    anchor:
      isSteady || !equation.evolves
        ? anchorOf(system, row, equation.evolves ? initial[row] : equation.zero(), start)
        : undefined,
    reducer: new RankReducer(
      equation,
      settings,
      equation.evolves ? options.truncation : undefined,
      initial[row],
      signals[row],
    ),
  }));
  const run = {
    system,
    contexts,
    settings,
    format: tuckerFormat(system, contexts, settings, options),
    dynamics: dynamicsOf(system),
    scales,
  };
  requireSuitable(run);
  return { run, first: stored ?? firstProgress(consistent(run, initial), start, [0, 0, 0]) };
}
