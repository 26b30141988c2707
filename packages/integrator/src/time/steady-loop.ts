// Steady states, by backward Euler steps of growing size. Unlike a plain solve, these keep whatever the equation
// conserves, and lead a nonlinear problem to the state that it would reach in time.
import { ComputationError } from '@rail/linalg';
import { rounded } from '../errors.js';
import { DEFAULT_RTOL } from '../limits.js';
import type { SolveOptions, SteadyOptions } from '../problem/options.js';
import { WorkMeter } from '../seams/work-meter.js';
import { steadyTolerance } from '../tolerances.js';
import type { Progress } from './progress.js';
import type { Run } from './run.js';
import { catchingOverflow } from './take-step.js';

const MOST_STEPS = 400;
const MOST_FAILURES = 12;
/** In units of the equation's typical time: the first step of a nonlinear problem, and one that is as good as infinite. */
const [FIRST_STEP, ENDLESS_STEP] = [1, 1e10];
/** A solution that still changes in steps this much longer has no limit. In longer ones yet, rounding would fake one. */
const BEYOND_ENDLESS = 2e3;
/** While a nonlinear solution speeds up, a step changes it by about this part. */
const GROWTH_PER_STEP = 0.3;

/** The most that any field differs from its next value, relative to that. */
function relativeChange(changes: readonly number[], norms: readonly number[]): number {
  return Math.max(...changes.map((change, row) => change && change / norms[row]));
}

/** The search as a run that stays at one time. */
export function asSolveOptions({ rtol = DEFAULT_RTOL, time = 0, ...others }: SteadyOptions): SolveOptions {
  return { ...others, start: time, end: time, step: { rtol }, implicit: 'all' };
}

export const isSteady = ({ steps, nextSize }: Progress<unknown>): boolean => steps > 0 && nextSize === 0;

/** What an iterate shows beside the keys of a step. */
export function steadinessOf(progress: Progress<unknown>): { residual: number; isSteady: boolean } {
  const { rate, firstRate } = progress.steady;
  return {
    residual: firstRate ? rate / firstRate : Number(progress.steps === 0),
    isSteady: isSteady(progress),
  };
}

export class SteadyLoop<State> {
  private readonly firstStep: number;
  private readonly endlessSize: number;

  /** `typicalTime` is the inverse of a typical eigenvalue of the equation on its grid. */
  constructor(
    private readonly run: Run<State>,
    typicalTime: number,
  ) {
    this.endlessSize = ENDLESS_STEP * typicalTime;
    this.firstStep = run.dynamics.isNonlinear ? FIRST_STEP * typicalTime : this.endlessSize;
  }

  /** One more step. The result has a `nextSize` of 0 once it is steady. */
  advance(before: Progress<State>): Progress<State> {
    let size = before.nextSize || this.firstStep;
    if (before.steps >= MOST_STEPS) throw this.unsettled(before);
    if (size > BEYOND_ENDLESS * this.endlessSize) {
      throw new ComputationError(
        'There is no steady state: the solution keeps growing, as it does where a source adds more than the walls and the reactions can remove. Balance the source, open a wall, or run the problem in time.',
      );
    }
    let failure: ComputationError | undefined;
    for (let rejected = 0; rejected < MOST_FAILURES; rejected++) {
      try {
        const after = catchingOverflow(() => this.step(before, size, rejected > 0));
        if (after) return { ...after, rejectedSteps: before.rejectedSteps + rejected };
      } catch (error) {
        if (!(error instanceof ComputationError)) throw error;
        failure = error;
      }
      size /= this.run.dynamics.isNonlinear ? 5 : 100;
    }
    throw this.unsettled(before, failure);
  }

  /** One endless step of a linear problem, with no shorter one if its solve fails. */
  endlessStep(before: Progress<State>): Progress<State> {
    return catchingOverflow(() => this.step(before, this.endlessSize, false)) ?? this.advance(before);
  }

  /** Nothing if the step has overshot. */
  private step(before: Progress<State>, size: number, wasShortened: boolean): Progress<State> | undefined {
    const { format, dynamics, settings } = this.run;
    const { time } = before;
    const solver = format.beginStep(before.solution, time, size, {
      isImplicit: true,
      meter: new WorkMeter(),
    });
    const { solution, vector } = solver.solve({
      known: solver.start.vector,
      gamma: size,
      time,
      slopeWeight: 1,
      isLast: true,
    });
    const changes = solver.norms(
      solver.sum([
        [1, vector],
        [-1, solver.start.vector],
      ]),
    );
    const [norms, initialNorms] = [format.norms(solution), format.norms(before.initial)];
    // A solution that tends to zero is measured against a trace of what it was.
    const change = relativeChange(
      changes,
      norms.map((norm, row) => Math.max(norm, Number.EPSILON * initialNorms[row])),
    );
    const goal = steadyTolerance(settings);
    if (dynamics.isNonlinear && change > 100 * goal && this.turnsBack(before, solution)) return undefined;

    const rate = Math.hypot(...changes) / size;
    const hasArrived = change <= goal && size >= this.endlessSize && before.steps > 0;
    return {
      ...before,
      solution,
      past: [{ solution: before.solution, size }],
      size,
      steps: before.steps + 1,
      implicitSteps: before.steps + 1,
      nextSize: hasArrived ? 0 : this.nextSize(before, size, { change, rate, wasShortened }),
      steady: { rate, firstRate: before.steady.firstRate || rate },
    };
  }

  /** `change` is relative, and `rate` is the norm of du/dt. */
  private nextSize(
    before: Progress<State>,
    size: number,
    { change, rate, wasShortened }: { change: number; rate: number; wasShortened: boolean },
  ): number {
    const { endlessSize } = this;
    const hasSettled = change <= steadyTolerance(this.run.settings);
    const isSpeedingUp =
      this.run.dynamics.isNonlinear && !hasSettled && before.steps > 0 && rate > 1.05 * before.steady.rate;
    if (isSpeedingUp) return size * Math.min(2, Math.max(0.3, GROWTH_PER_STEP / change));
    if (size < endlessSize) {
      const growth = hasSettled ? 1000 : change > 0.01 ? 10 : 100;
      return Math.min((wasShortened ? 2 : growth) * size, endlessSize);
    }
    // Longer steps still would magnify rounding, so they are taken only where these gain little.
    return before.size < endlessSize || rate < before.steady.rate / 5 ? size : 10 * size;
  }

  /** A step that is longer than an instability's time runs against it, towards a state that is not stable. */
  private turnsBack({ solution, past }: Progress<State>, next: State): boolean {
    if (past.length === 0) return false;
    const { format } = this.run;
    const distance = (a: State, b: State): number =>
      Math.hypot(
        ...format.norms(
          format.combine([
            [1, a],
            [-1, b],
          ]),
        ),
      );
    const [last, present, both] = [
      distance(solution, past[0].solution),
      distance(next, solution),
      distance(next, past[0].solution),
    ];
    const cosine = ((both / last) * (both / present) - last / present - present / last) / 2;
    return cosine < -0.9 && present > last;
  }

  private unsettled({ steps, steady }: Progress<State>, cause?: ComputationError): ComputationError {
    const residual = steady.firstRate
      ? `, with the residual at ${rounded(steady.rate / steady.firstRate, 2)} of its first value`
      : '';
    return new ComputationError(
      `No steady state was found in ${steps} iterations${residual}. There may be none: the solution may blow up or oscillate. Run the problem in time to see, or give an initial state that is nearer.`,
      { cause },
    );
  }
}
