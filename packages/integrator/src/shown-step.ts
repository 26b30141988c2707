import type { Settings } from './problem/settings.js';
import type { RunState } from './problem/options.js';
import type { Step } from './results.js';
import { interpolated } from './time/interpolated.js';
import { isSaveTime } from './time/landing.js';
import type { Outcome } from './time/outcome.js';
import type { Progress } from './time/progress.js';

/** How one format shows its fields. Each is by its name, with the problem's own first. */
export interface Showing<State, Shown, Rank> {
  readonly ownName: string;
  readonly rank: Rank;
  readonly maxRank: Rank;
  readonly norm: number;
  atEnd(): Record<string, Shown>;
  /** For unknowns that were interpolated, with the data of this time. */
  within(solution: State, dataTime: number): Record<string, Shown>;
  state(): RunState;
}

/** A {@link Step} with the fields and the ranks of any format. */
export interface ShownStep<Shown, Rank> extends Omit<
  Step,
  'solution' | 'fields' | 'rank' | 'maxRank' | 'solutionAt' | 'fieldsAt'
> {
  readonly solution: Shown;
  readonly fields: Readonly<Record<string, Shown>>;
  readonly rank: Rank;
  readonly maxRank: Rank;
  solutionAt(time: number): Shown;
  fieldsAt(time: number): Readonly<Record<string, Shown>>;
}

/** What the caller sees of a point of the run. `outcome` is that of the step which led there. */
export function shownStep<State, Shown, Rank>(
  settings: Settings,
  progress: Progress<State>,
  outcome: Outcome<State> | undefined,
  showing: Showing<State, Shown, Rank>,
): ShownStep<Shown, Rank> {
  const { time, steps, rejectedSteps, implicitSteps, size, warnings } = progress;
  const { ownName, rank, maxRank, norm } = showing;
  let atEnd: Record<string, Shown> | undefined;

  function fieldsAt(at: number): Record<string, Shown> {
    if (at === time) return (atEnd ??= showing.atEnd());
    const { solution, dataTime } = interpolated(settings, progress, outcome, at);
    return showing.within(solution, dataTime);
  }

  return {
    time,
    steps,
    rejectedSteps,
    implicitSteps,
    stepSize: size,
    rank,
    maxRank,
    norm,
    isSaveTime: isSaveTime(settings, time),
    warnings: Object.values(warnings),
    get solution() {
      return fieldsAt(time)[ownName];
    },
    get fields() {
      return fieldsAt(time);
    },
    get state() {
      return showing.state();
    },
    solutionAt: (at) => fieldsAt(at)[ownName],
    fieldsAt,
  };
}
