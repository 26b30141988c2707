// Chooses between split and fully implicit steps, by the work that each takes for a unit of time.
//
// A run starts with split steps, and now and then tries one longer, fully implicit step. While the steps are fully
// implicit, the cost of split ones is predicted, since a single split step does not show whether many would be stable.
import { gapAround, land, type Plan } from './landing.js';
import type { ChoiceState, Progress } from './progress.js';
import { longestStep, type Run } from './run.js';
import type { Verdict } from './step-controller.js';

/** One try at a step. */
export interface Attempt extends Plan {
  readonly isImplicit: boolean;
  /** The work after which it is given up. */
  readonly mostWork: number;
}

/** The part of the running sums that one more step keeps. */
const MEMORY = 0.75;
/** The other kind of step must be this much cheaper, so that the choice does not swing to and fro. */
const MARGIN = 1.2;
/** A trial is this many split steps long. Where stability limits those, each further trial is twice as long, up to the last value. */
const [SHORT_TRIAL, STIFF_TRIAL, LONGEST_TRIAL] = [2, 4, 64];
/** A fully implicit step is given up after this many times the work of the split steps that it replaces. */
const MOST_EXCESS = 4;
/** A trial may take this part of the work that is left. It is cut short so that this allows it the second excess at least. */
const [TRIAL_SHARE, LEAST_EXCESS] = [0.15, 1.5];
/** With fewer split steps than this left, no trial can pay for itself. */
const LEAST_STEPS_LEFT = 12;
/** Nor can it with less work left, since the first implicit step of a run pays for compiling their code. */
const LEAST_WORK_LEFT = 8e7;
/** After a lost trial, split steps do this many times its work before the next. */
const PATIENCE = 4;
/** Step times stiffness: from the first value on, stability may be what limits a split step, and the second is typical of that. */
const [STIFF_FROM, STABLE_UP_TO] = [2, 6];
/** Where accuracy limits both, a split step is about this part of a fully implicit one. */
const SPLIT_PART = 0.7;
/** A split step that takes this many times the work of the one before it shows that the rank is rising fast. */
const RISING_WORK = 1.15;
/** Split steps that have once made noise will do so again, and the rank that it adds multiplies their work by this. */
const NOISY_WORK = 5;

/** The choice during one step, with all its tries. */
export class ImplicitChoice<State> {
  state: ChoiceState;
  private knownStiffness?: number;
  /** Set during a trial: the size that the split steps would go on with. */
  private splitSize?: number;

  constructor(
    private readonly run: Run<State>,
    private readonly before: Progress<State>,
  ) {
    this.state = before.choice;
  }

  /** What to try in place of the step that the controller plans. */
  attempt(plan: Plan): Attempt {
    const { settings, dynamics } = this.run;
    if (settings.implicit !== 'auto' || dynamics.needsImplicit)
      return {
        ...plan,
        isImplicit: settings.implicit === 'all' || dynamics.needsImplicit,
        mostWork: Infinity,
      };
    if (this.state.isImplicit) {
      const splitSteps = plan.size / this.predictedSplitSize(plan.size);
      return {
        ...plan,
        isImplicit: true,
        mostWork: MOST_EXCESS * Math.max(4, splitSteps) * this.predictedSplitWork(),
      };
    }
    const trial = this.trialPlan();
    if (!trial) return { ...plan, isImplicit: false, mostWork: Infinity };
    this.splitSize = Math.max(plan.size, this.before.nextSize);
    const affordable = Math.max(LEAST_EXCESS * trial.size, TRIAL_SHARE * this.timeLeft);
    return {
      ...trial,
      isImplicit: true,
      mostWork: (Math.min(MOST_EXCESS * trial.size, affordable) * this.state.work) / this.state.span,
    };
  }

  /** Takes in how a try went, and returns the size for the next. A try that failed has no verdict on its error. */
  record(attempt: Attempt, work: number, verdict: Verdict, hasFailed: boolean): number {
    if (this.run.settings.implicit !== 'auto' || this.run.dynamics.needsImplicit) return verdict.nextSize;
    const { splitSize } = this;
    this.splitSize = undefined;
    if (splitSize !== undefined) return this.afterTrial(work, verdict, hasFailed) ?? splitSize;
    // The first size is a guess, so its rejection says nothing of later steps.
    if (!verdict.accepted && this.before.steps === 0) return verdict.nextSize;
    if (!verdict.accepted && this.isUpset(attempt, work)) return this.afterUpset(attempt.size, work);
    const { state } = this;
    const [kept, taken] = verdict.accepted ? [MEMORY, 1] : [1, 0];
    this.state = {
      ...state,
      work: kept * state.work + work,
      steps: kept * state.steps + taken,
      span: kept * state.span + taken * attempt.size,
      lastWork: verdict.accepted ? work : state.lastWork,
      wait: state.isImplicit ? state.wait : state.wait - work,
    };
    return state.isImplicit ? this.afterImplicitStep(verdict.nextSize) : verdict.nextSize;
  }

  private get stiffness(): number {
    return (this.knownStiffness ??= this.run.dynamics.stiffness(this.before.solution, this.before.time));
  }

  private get timeLeft(): number {
    return this.run.settings.end - this.before.time;
  }

  private reachable(size: number): number {
    return Math.min(size, gapAround(this.run.settings, this.before.time));
  }

  private predictedSplitWork(): number {
    return this.state.splitScale * this.run.format.splitWork(this.before.solution);
  }

  private predictedSplitSize(implicitSize: number): number {
    return Math.min(
      this.reachable(this.state.splitPart * implicitSize),
      this.state.stableProduct / this.stiffness,
    );
  }

  private trialPlan(): Plan | undefined {
    const { settings } = this.run;
    const { time, size, nextSize } = this.before;
    const { wait, work, span, steps, trials } = this.state;
    if (wait > 0 || steps < 1.5) return undefined;
    const usual = Math.max(size, span / steps);
    if (this.timeLeft < LEAST_STEPS_LEFT * usual) return undefined;
    if (
      this.before.implicitSteps === 0 &&
      (work / steps) * (this.timeLeft / Math.max(usual, nextSize)) < LEAST_WORK_LEFT
    )
      return undefined;
    // Steps that are still growing fast do not show yet what split steps can do.
    if (nextSize > 1.5 * size && nextSize * this.stiffness < STABLE_UP_TO) return undefined;
    // Where accuracy limits the split steps, an implicit one will not be much longer.
    const length =
      usual * this.stiffness > STIFF_FROM ? Math.min(STIFF_TRIAL * 2 ** trials, LONGEST_TRIAL) : SHORT_TRIAL;
    const affordable = Math.max(SHORT_TRIAL * usual, (TRIAL_SHARE / LEAST_EXCESS) * this.timeLeft);
    const plan = land(settings, time, Math.min(length * usual, affordable, longestStep(this.run)));
    return plan.size >= 1.5 * usual ? plan : undefined;
  }

  /** The next size if the implicit step has won. */
  private afterTrial(work: number, { nextSize, accepted }: Verdict, hasFailed: boolean): number | undefined {
    const { state } = this;
    const splitSize = Math.max(this.before.size, state.span / state.steps);
    const splitWork = state.work / state.steps;
    const wait = PATIENCE * work * 1.5 ** Math.max(state.trials, state.allTrials - 1);
    // A trial that was too long for its accuracy overstates the work of implicit steps, so the next is shorter.
    this.state = {
      ...state,
      wait,
      trials: accepted || hasFailed ? state.trials + 1 : -1,
      allTrials: state.allTrials + 1,
    };
    if (hasFailed || (MARGIN * work) / this.reachable(nextSize) >= splitWork / splitSize) return undefined;
    const product = splitSize * this.stiffness;
    const isStiff = product > STIFF_FROM;
    this.state = {
      ...this.state,
      isImplicit: 1,
      // A trial that has won makes the next one no later.
      wait: wait / PATIENCE,
      work,
      steps: 1,
      span: nextSize,
      splitScale: splitWork / this.run.format.splitWork(this.before.solution),
      splitPart: isStiff ? SPLIT_PART : Math.min(SPLIT_PART, splitSize / nextSize),
      stableProduct: isStiff ? Math.min(Math.max(product, STABLE_UP_TO / 2), 2 * STABLE_UP_TO) : STABLE_UP_TO,
    };
    return nextSize;
  }

  /**
   * At low rank, split steps can be far longer than the grid's stability allows, until short waves enter the bases.
   * Those then grow, and lift the rank until every kind of step is dear, so a trial would come too late.
   */
  private isUpset({ size, isImplicit }: Attempt, work: number): boolean {
    const { steps, lastWork } = this.state;
    if (isImplicit || steps < 2 || size > 1.1 * this.before.size) return false;
    return work > RISING_WORK * lastWork && size * this.stiffness > STABLE_UP_TO;
  }

  private afterUpset(size: number, work: number): number {
    this.state = {
      ...this.state,
      isImplicit: 1,
      work: 0,
      steps: 0,
      span: 0,
      splitScale: (NOISY_WORK * work) / this.run.format.splitWork(this.before.solution),
      splitPart: SPLIT_PART,
      stableProduct: STABLE_UP_TO / 2,
    };
    return size;
  }

  private afterImplicitStep(nextSize: number): number {
    const { state } = this;
    const splitSize = this.predictedSplitSize(nextSize);
    const implicitRate = state.work / (state.steps || 1) / this.reachable(nextSize);
    if (implicitRate <= (MARGIN * this.predictedSplitWork()) / splitSize) return nextSize;
    this.state = { ...state, isImplicit: 0, work: 0, steps: 0, span: 0 };
    return splitSize;
  }
}
