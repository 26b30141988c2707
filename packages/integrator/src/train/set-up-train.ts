import { InputError } from '@rail/linalg';
import { describe, requireFinite } from '@rail/linalg/internal';
import { Train } from '@rail/train';
import { errorScalesOf } from '../operator/error-scales.js';
import type { Signal } from '../operator/signal.js';
import { requireSolvedStages, requireWithinRun } from '../problem/check-settings.js';
import { requireArray } from '../problem/check-terms.js';
import type { ImplicitTerms, RunState } from '../problem/options.js';
import { checkedSettings, type Settings } from '../problem/settings.js';
import { scanned } from '../problem/switch-times.js';
import { AxisGrid } from '../space/grid.js';
import { firstProgress, type Progress } from '../time/progress.js';
import { dataTolerance } from '../tolerances.js';
import type { TrainRun } from './checks/train-run.js';
import { conservesMass, isClosed } from './operator/conservation.js';
import { measuredTrains, trainDynamics } from './operator/train-dynamics.js';
import type { TrainFieldEquation } from './operator/train-field-equation.js';
import { wallsToRelease, withReleased } from './operator/train-outflows.js';
import { OwnOperator, TrainSystem, type Trains } from './operator/train-system.js';
import { wallsOn, type TrainWall } from './operator/train-walls.js';
import { axisOrder } from './problem/axis-order.js';
import { equationsOf, nameOf, requireTrainProblem } from './problem/check-train-problem.js';
import { timeSignals } from './problem/time-signals.js';
import type { TrainOptions, TrainProblem } from './problem/train-problem.js';
import { BondCap } from './space/bond-cap.js';
import { massOf } from './space/sums.js';
import { inTime } from './space/train-data.js';
import { fieldGroups } from './stage/field-groups.js';
import { FieldRounding } from './stage/field-rounding.js';
import { trainAnchor } from './stage/mass-anchor.js';
import { trainFormat } from './stage/train-format.js';
import type { TrainFieldContext } from './stage/train-step.js';
import { storedOrder, storedTrains, wasReleased } from './train-state.js';

/** The rank at which a cross approximation of data gives up, unless the user allows more. */
const DATA_RANK = 200;
/** The mass is anchored at this part of the equation's typical rate, which is well within the range of its own. */
const ANCHOR_PART = 1e-2;

function switchesOf(problem: TrainProblem, start: number, end: number): number[] {
  const { switchTimes = start < end ? scanned(() => timeSignals(problem), start, end) : [] } = problem;
  requireArray(switchTimes, 'switchTimes', 'times');
  for (const time of switchTimes) requireFinite(time, 'A switch time');
  return switchTimes.toSorted((a, b) => a - b);
}

function settingsOf(problem: TrainProblem, { conserve = 'none', ...options }: TrainOptions): Settings {
  if ((conserve !== 'none' && conserve !== 'mass') || ('truncation' in options && options.truncation))
    throw new InputError(
      `A train takes no truncation, and conserve is ${describe(conserve)}; give conserve as "mass" or "none".`,
    );
  if (options.method === 'paper')
    throw new InputError('The "paper" method is for the Tucker format; leave the method out.');
  return checkedSettings(problem, options, (start, end) => switchesOf(problem, start, end));
}

/** The problem on its grid. A resumed run keeps its order of axes and its released walls. */
function systemOf(
  problem: TrainProblem,
  settings: Settings,
  maxRank: number,
  resume?: RunState,
): TrainSystem {
  const order = resume ? storedOrder(resume, problem.axisNames.length) : axisOrder(problem);
  const systemWith = (released: readonly (readonly TrainWall[])[]): TrainSystem => {
    const fields = equationsOf(problem).map((equation, row) => ({
      name: nameOf(equation),
      problem: equation,
      grid: new AxisGrid(
        withReleased(
          order.map((axis) => equation.axes[axis]),
          released[row] ?? [],
        ),
      ),
    }));
    const accuracy = { tolerance: dataTolerance(settings), maxRank };
    return new TrainSystem(
      { fields, order, axisNames: order.map((axis) => problem.axisNames[axis]), accuracy },
      released,
    );
  };
  const plain = systemWith([]);
  const released = plain.equations.map((equation, row) =>
    resume
      ? wallsOn(equation.grid).filter((wall) => wasReleased(resume, row, wall))
      : wallsToRelease(equation, settings),
  );
  return released.some(({ length }) => length > 0) ? systemWith(released) : plain;
}

function fieldContext(
  system: TrainSystem,
  row: number,
  settings: Settings,
  {
    initial,
    signal,
    isSteady,
    conserves,
  }: { initial: Train; signal: Signal<Train>; isSteady: boolean; conserves: boolean },
): TrainFieldContext {
  const equation = system.equations[row];
  const { grid, evolves, diffusion, linear } = equation;
  const { start } = settings;
  const massRule =
    !conserves || !evolves ? 'free' : isClosed(equation) ? massOf(grid, [[1, initial]]) : 'kept';
  const rounding = new FieldRounding(grid, settings, signal, massRule);
  const isFixed = diffusion.isSteady && linear.isSteady;
  if (!((isSteady || !evolves) && conservesMass(equation, start)))
    return { rounding, linear: inTime(isFixed, (time) => system.own(row, 'all', time)) };
  const rate = ANCHOR_PART * (system.typicalRate(row, start) || 1);
  const anchor = trainAnchor(grid, system.capacity(row, start).operator, evolves ? initial : undefined, rate);
  const anchored = (time: number): OwnOperator =>
    new OwnOperator(system.shapeOf(row), [...system.own(row, 'all', time).terms, ...anchor.operator]);
  return { rounding, anchor, linear: inTime(isFixed, anchored) };
}

/** What "auto" comes to, where the form of the equations tells. A trial of the other kind of step is dear on a train. */
function implicitFor({ equations, isNonlinear }: TrainSystem): ImplicitTerms {
  // Where every moving axis has diffusion, a split step needs as many solves as a fully implicit one, and is shorter.
  const diffuses = ({ evolves, flows, diffusionFactors }: TrainFieldEquation): boolean =>
    evolves && diffusionFactors.some(Boolean) && flows.every(({ mode }) => diffusionFactors[mode]);
  if (!isNonlinear && equations.every(diffuses)) return 'all';
  // In pure transport a split step needs no solve at all, and an implicit one has a poor preconditioner.
  const isCarried = (equation: TrainFieldEquation): boolean =>
    !equation.evolves || (!equation.diffusionFactors.some(Boolean) && isClosed(equation));
  return equations.every(isCarried) ? 'diffusion' : 'auto';
}

/** Checks a problem and its options, puts the problem on its grid, and finds where the run starts. */
export function setUpTrain(
  problem: TrainProblem,
  options: TrainOptions,
  isSteady = false,
): { run: TrainRun; first: Progress<Trains> } {
  requireTrainProblem(problem);
  const asked = settingsOf(problem, options);
  const { resume, maxRank, conserve } = options;
  const system = systemOf(problem, asked, Math.max(DATA_RANK, maxRank ?? 0), resume);
  const settings: Settings = asked.implicit === 'auto' ? { ...asked, implicit: implicitFor(system) } : asked;
  const { equations, box } = system;
  if (equations.some(({ capacity }) => capacity)) requireSolvedStages(settings);
  const sizes = box.order.map((_, mode) => Math.max(...equations.map(({ grid }) => grid.axes[mode].n)));
  const cap = new BondCap(box.axisNames, sizes, maxRank);

  const stored = resume && storedTrains(resume, system);
  if (stored) requireWithinRun(settings, stored.time);
  // A train without its cached forms has the same bits as one that was stored.
  const initial =
    stored?.initial ?? equations.map((equation) => new Train(equation.initial(settings.start).cores));
  const { signals, scales } = errorScalesOf(measuredTrains(system, cap), settings, initial);
  const fields = equations.map((_, row) =>
    fieldContext(system, row, settings, {
      initial: initial[row],
      signal: signals[row],
      isSteady,
      conserves: conserve === 'mass',
    }),
  );
  const context = { system, fields, cap, groups: fieldGroups(equations) };
  const format = trainFormat(context, settings, isSteady);
  const run = { ...context, problem, settings, format, dynamics: trainDynamics(system), scales };
  if (stored) return { run, first: stored };
  const first = firstProgress(
    initial,
    settings.start,
    sizes.slice(1).map(() => 0),
  );
  return {
    run,
    first: { ...first, solution: format.constrain(initial, settings.start, settings.duration / 100 || 1) },
  };
}
