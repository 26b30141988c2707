import type { Experience } from '../seams/format.js';

/** A solution before the current one, and the size of the step that left it. */
export interface Past<State> {
  readonly solution: State;
  readonly size: number;
}

export type Warnings = Readonly<Record<string, string>>;

/** What the choice between split and fully implicit steps remembers. It is all numbers, so that it can be stored. */
export interface ChoiceState extends Readonly<Experience> {
  /** 1 while the steps are fully implicit, and else 0. */
  readonly isImplicit: number;
  /** Running sums over the recent steps of the present kind: their work, their number and their length. */
  readonly work: number;
  readonly steps: number;
  readonly span: number;
  /** Of the last accepted step alone. */
  readonly lastWork: number;
  /** The work that split steps have still to do before the next trial, the trials since one was too long, and all trials. */
  readonly wait: number;
  readonly trials: number;
  readonly allTrials: number;
  /** As split steps last were: their work over the format's estimate, their size over an implicit one's, and their size times the stiffness. */
  readonly splitScale: number;
  readonly splitPart: number;
  readonly stableProduct: number;
}

export const FIRST_CHOICE: ChoiceState = {
  isImplicit: 0,
  work: 0,
  steps: 0,
  span: 0,
  lastWork: 0,
  wait: 0,
  trials: 0,
  allTrials: 0,
  splitScale: 0,
  splitPart: 0,
  stableProduct: 0,
  compressedExcess: 0,
  gridExcess: 0,
};

/** All that a run carries from one step to the next. */
export interface Progress<State> {
  readonly time: number;
  readonly steps: number;
  readonly rejectedSteps: number;
  readonly implicitSteps: number;
  readonly choice: ChoiceState;
  /** In the search for a steady state, the norm of du/dt after the last step and after the first. */
  readonly steady: { readonly rate: number; readonly firstRate: number };
  /** Of the last step. */
  readonly size: number;
  /** What the adaptive rule will try next, or 0. */
  readonly nextSize: number;
  /** The logarithm of the growth of the norm that the equation does not account for. */
  readonly unexplainedGrowth: number;
  readonly maxRank: readonly number[];
  readonly solution: State;
  readonly initial: State;
  /** For a multistep scheme, the newest first. */
  readonly past: readonly Past<State>[];
  /** By topic. */
  readonly warnings: Warnings;
}

export function firstProgress<State>(initial: State, time: number, rank: readonly number[]): Progress<State> {
  return {
    time,
    steps: 0,
    rejectedSteps: 0,
    implicitSteps: 0,
    choice: FIRST_CHOICE,
    steady: { rate: 0, firstRate: 0 },
    size: 0,
    nextSize: 0,
    unexplainedGrowth: 0,
    maxRank: rank,
    solution: initial,
    initial,
    past: [],
    warnings: {},
  };
}

/** Adds warnings. The first one on each topic stands. */
export function withWarnings<State>(progress: Progress<State>, found: Warnings): Progress<State> {
  const fresh = Object.entries(found).filter(([topic]) => !(topic in progress.warnings));
  return fresh.length > 0
    ? { ...progress, warnings: { ...progress.warnings, ...Object.fromEntries(fresh) } }
    : progress;
}
