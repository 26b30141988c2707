import { prepareRun, type Model, type Overrides } from '@rail/model';
import { listOf } from '../arguments/lists.js';
import { overrideOf, overridesOf } from '../arguments/overrides.js';
import { STEP_RULES, type SolverFlags } from '../arguments/solver-flags.js';
import { UsageError } from '../errors.js';
import { ruleOf, withRule, type RuleName, type Settings } from '../solving/settings.js';

export interface ConvergeFlags extends SolverFlags {
  readonly refine?: 'time' | 'n';
  readonly levels?: number;
  readonly exact: boolean;
  readonly json?: boolean;
}

/** One run of a study. */
export interface Level {
  readonly overrides: Overrides;
  readonly settings: Settings;
}

/** The runs of a study, from coarse to fine. */
export interface Study {
  readonly refine: 'time' | 'n';
  readonly levels: readonly Level[];
  /** The finer run that stands for the exact solution. Missing where that is used. */
  readonly reference?: Level;
  /** The scheme's order. */
  readonly order: number;
}

const LEVELS = 4;
const LEAST_RTOL = 1e-12;
const LEAST_POINTS = 4;
const LEAST_TOLERANCE = 1e-14;

export function levelOf(model: Model, overrides: Overrides): Level {
  return { overrides, settings: prepareRun(model, overrides).settings };
}

/** The level with its steps halved so many times. For each, rtol falls tenfold. */
export function withShorterSteps({ overrides, settings }: Level, halvings: number): Overrides {
  const [rule, value] = ruleOf(settings);
  if (rule === 'rtol')
    return withRule(overrides, rule, Math.max(LEAST_RTOL, Number((value / 10 ** halvings).toPrecision(15))));
  return withRule(overrides, rule, value * 2 ** (rule === 'steps' ? halvings : -halvings));
}

/** The level's truncation tolerance, and a hundredth of it. Nothing where it follows rtol or is the least. */
export function tolerancesOf({ settings }: Level): { own: number; tighter: number } | undefined {
  const own = settings.tolerance ?? (ruleOf(settings)[0] === 'rtol' ? 0 : 1e-6);
  return own > LEAST_TOLERANCE ? { own, tighter: Math.max(LEAST_TOLERANCE, own / 100) } : undefined;
}

/** Truncation errors add up over the steps, so a reference with more of them needs a tighter tolerance. */
function referenceInTime(finest: Level): Overrides {
  const tolerances = tolerancesOf(finest);
  return { ...withShorterSteps(finest, 2), ...(tolerances && { tolerance: tolerances.tighter }) };
}

/** A flat axis stays flat. */
export function withMorePoints({ overrides, settings }: Level, factor: number): Overrides {
  return {
    ...overrides,
    n: settings.n.map((n) => (n === 1 ? 1 : Math.max(Math.min(n, LEAST_POINTS), Math.round(n * factor)))),
  };
}

/** The geometric mean of the points of the axes that are not flat. */
export function pointsOf({ n }: Pick<Settings, 'n'>): number {
  return (n[0] * n[1] * n[2]) ** (1 / Math.max(1, n.filter((size) => size > 1).length));
}

/** Rises as the level gets finer. */
export function finenessOf(settings: Settings, refine: Study['refine']): number {
  const [rule, value] = ruleOf(settings);
  return refine === 'n' ? pointsOf(settings) : rule === 'steps' ? value : 1 / value;
}

/** The flag that was given a list, if one was. */
function listedLevels(flags: ConvergeFlags): { setting: 'n' | RuleName; values: string[] } | undefined {
  const lists = (['n', ...STEP_RULES] as const)
    .map((setting) => ({ setting, values: listOf(`--${setting}`, flags[setting] ?? []) }))
    .filter(({ values }) => values.length > 1);
  const [list] = lists;
  if (!list) return undefined;
  const isGrid = list.setting === 'n';
  const oneGrid = isGrid ? ` For one grid, write --n ${list.values.join('x')}.` : '';
  if (lists.length > 1)
    throw new UsageError(`Both --n and --${lists[1].setting} list levels; refine one at a time.${oneGrid}`);
  if (flags.levels !== undefined)
    throw new UsageError(`--${list.setting} lists the levels, so leave out --levels.${oneGrid}`);
  if (flags.refine && isGrid !== (flags.refine === 'n'))
    throw new UsageError(
      `--${list.setting} lists levels, which does not fit --refine ${flags.refine}.${oneGrid}`,
    );
  return list;
}

function requireFiner(levels: readonly Level[], refine: Study['refine']): void {
  const fineness = levels.map(({ settings }) => finenessOf(settings, refine));
  if (fineness.every((each, i) => i === 0 || each > fineness[i - 1])) return;
  throw new UsageError(
    refine === 'n'
      ? 'Each grid must be finer than the one before; list them as in --n 32,48,64, or give fewer levels. For one grid, write it as in --n 96x48x64.'
      : `Each level must take shorter steps than the one before, and rtol stops at ${LEAST_RTOL}; list them from coarse to fine, or give fewer levels.`,
  );
}

/** A CFL rule would shorten the step with the grid, and the error in time would pass for the grid's. */
function withStepOf(finest: Level, model: Model, level: Level): Level {
  const [rule, cfl] = ruleOf(finest.settings);
  if (rule !== 'cfl') return level;
  const scaled = (cfl * pointsOf(level.settings)) / pointsOf(finest.settings);
  return levelOf(model, withRule(level.overrides, rule, scaled));
}

export function planStudy(model: Model, flags: ConvergeFlags): Study {
  const list = listedLevels(flags);
  const refine = list ? (list.setting === 'n' ? 'n' : 'time') : (flags.refine ?? 'time');
  const given = overridesOf(flags);
  const listed = list?.values.map((text) => ({ ...given, ...overrideOf(list.setting, text) }));
  const overrides = listed?.[0] ?? given;
  const { problem, options, settings } = prepareRun(model, overrides);
  if (settings.end === settings.start)
    throw new UsageError('The run ends where it starts; give a later --end.');
  const first = { overrides, settings };
  const count = flags.levels ?? LEVELS;
  // A problem's own n is chosen to resolve it, so the grids of interest are the coarser ones.
  const lowest = flags.n ? 0 : 1 - count;
  const nth = (k: number): Overrides =>
    refine === 'n' ? withMorePoints(first, 2 ** (lowest + k)) : withShorterSteps(first, k);
  const levels = (listed ?? Array.from({ length: count }, (_, k) => nth(k))).map((each) =>
    levelOf(model, each),
  );
  const last = levels[levels.length - 1];
  const reference =
    flags.exact && problem.exact !== undefined
      ? undefined
      : levelOf(model, refine === 'n' ? withMorePoints(last, 2) : referenceInTime(last));
  requireFiner(reference ? [...levels, reference] : levels, refine);
  return {
    refine,
    levels: refine === 'n' ? levels.map((level) => withStepOf(reference ?? last, model, level)) : levels,
    reference,
    order: options.scheme?.order ?? NaN,
  };
}
