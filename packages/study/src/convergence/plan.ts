import { sdirk4 } from '@rail/imex';
import { LEAST_RTOL } from '@rail/integrator/internal';
import { InputError } from '@rail/linalg';
import { prepareRun, type Model, type Overrides } from '@rail/model';
import { ruleOf, STEP_RULES, withRule } from '../simulation/settings.js';
import {
  finenessOf,
  levelOf,
  meanPoints,
  tolerancesOf,
  withMorePoints,
  withShorterSteps,
  type Level,
  type Refinement,
} from './levels.js';

/** Which runs a convergence study makes. */
export interface LevelOptions {
  /**
   * "time" halves the step at each level, or divides rtol by ten. "n" doubles the points, from the overrides' n
   * if they have one, and else up to the model's. Default: "n" if listed levels differ in n or the problem is steady, and else "time".
   */
  readonly refine?: Refinement;
  /** How many levels there are, or each level's own overrides, from coarse to fine. Default: 4. */
  readonly levels?: number | readonly Overrides[];
  /** False compares with a finer run, even if the problem has an exact solution. Default: true. */
  readonly exact?: boolean;
}

/** The runs of a study, from coarse to fine. */
export interface Plan {
  readonly refine: Refinement;
  readonly levels: readonly Level[];
  /** The finer run that stands for the exact solution. Missing where that is used. */
  readonly reference?: Level;
  readonly schemeOrder: number;
}

/** The levels do not go from coarse to fine. */
export class LevelOrderError extends InputError {}

const DEFAULT_LEVELS = 4;
const MOST_LEVELS = 100;

function requireLevels({ refine, levels = DEFAULT_LEVELS }: LevelOptions): void {
  if (refine !== undefined && refine !== 'time' && refine !== 'n')
    throw new InputError('refine must be "time" or "n".');
  const count = Array.isArray(levels) ? levels.length : (levels as number);
  if (!Number.isInteger(count) || count < 2 || count > MOST_LEVELS)
    throw new InputError(
      `levels must be a whole number from 2 to ${MOST_LEVELS}, or a list of as many overrides.`,
    );
}

function requireFiner(levels: readonly Level[], refine: Refinement): void {
  const fineness = levels.map(({ settings }) => finenessOf(settings, refine));
  const rules = new Set(levels.map(({ settings }) => ruleOf(settings)[0]));
  if (rules.size > 1)
    throw new InputError(`The levels mix ${[...rules].join(' and ')}; give them one step rule.`);
  if (fineness.every((each, i) => i === 0 || each > fineness[i - 1])) return;
  const demand =
    refine === 'n'
      ? 'Each grid must be finer than the one before'
      : `Each level must take shorter steps than the one before, and rtol stops at ${LEAST_RTOL}`;
  throw new LevelOrderError(`${demand}; list them from coarse to fine, or give fewer levels.`);
}

/** A level's own step rule replaces the shared one, and its parameters are added to the shared ones. */
function merged(shared: Overrides, own: Overrides): Overrides {
  const rule = STEP_RULES.find((name) => own[name] !== undefined);
  const base = rule ? withRule(shared, rule, own[rule] as number | string) : shared;
  return { ...base, ...own, parameters: { ...shared.parameters, ...own.parameters } };
}

function countedLevels(
  model: Model,
  overrides: Overrides,
  refine: Refinement,
  count: number,
  isOwnGrid: boolean,
): Overrides[] {
  const given = levelOf(model, overrides);
  // A problem's own n is chosen to resolve it, so the grids of interest are the coarser ones.
  const firstPower = isOwnGrid ? 1 - count : 0;
  return Array.from({ length: count }, (_, k) =>
    refine === 'n' ? withMorePoints(given, 2 ** (firstPower + k)) : withShorterSteps(given, k),
  );
}

function referenceFor(finest: Level, refine: Refinement): Overrides {
  if (refine === 'n') return withMorePoints(finest, 2);
  // Truncation errors add up over the steps, so a reference with more of them needs a tighter tolerance.
  const tolerances = tolerancesOf(finest);
  return { ...withShorterSteps(finest, 2), ...(tolerances && { tolerance: tolerances.tighter }) };
}

/** A CFL rule would shorten the step with the grid, and the error in time would be taken for the grid's. */
function withStepOf(finest: Level, model: Model, level: Level): Level {
  const [rule, cfl] = ruleOf(finest.settings);
  if (rule !== 'cfl') return level;
  const scaled = (cfl * meanPoints(level.settings)) / meanPoints(finest.settings);
  return levelOf(model, withRule(level.overrides, rule, scaled));
}

/** `chosenGrid` stands for an n that is left to rail. */
export function planLevels(
  model: Model,
  given: Overrides,
  options: LevelOptions,
  chosenGrid?: Overrides['n'],
): Plan {
  requireLevels(options);
  const overrides = chosenGrid ? { ...given, n: chosenGrid } : given;
  const isSteady = prepareRun(model, overrides).settings.steady;
  const { levels: asked = DEFAULT_LEVELS, exact = true } = options;
  const listsGrids = typeof asked !== 'number' && new Set(asked.map(({ n }) => String(n))).size > 1;
  const refine = options.refine ?? (listsGrids || (isSteady && typeof asked === 'number') ? 'n' : 'time');
  const ofLevels =
    typeof asked === 'number'
      ? countedLevels(model, overrides, refine, asked, given.n === undefined || chosenGrid !== undefined)
      : asked.map((own) => merged(overrides, own));
  const first = prepareRun(model, ofLevels[0]);
  if (isSteady && refine === 'time') throw new InputError('A steady state takes no steps in time; refine n.');
  if (!isSteady && first.settings.end === first.settings.start)
    throw new InputError('The run ends where it starts; give a later end.');
  const levels = ofLevels.map((each) => levelOf(model, each));
  const finest = levels[levels.length - 1];
  const usesExact = exact && first.problem.exact !== undefined;
  const reference = usesExact ? undefined : levelOf(model, referenceFor(finest, refine));
  requireFiner(reference ? [...levels, reference] : levels, refine);
  return {
    refine,
    levels: refine === 'n' ? levels.map((level) => withStepOf(reference ?? finest, model, level)) : levels,
    reference,
    schemeOrder: (first.options.scheme ?? sdirk4).order,
  };
}
