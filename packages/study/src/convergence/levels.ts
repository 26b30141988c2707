import { DEFAULT_TOLERANCE, LEAST_RTOL, LEAST_TOLERANCE } from '@rail/integrator/internal';
import { prepareRun, type Model, type Overrides } from '@rail/model';
import { ruleOf, withRule, type Settings } from '../simulation/settings.js';

/** What gets finer from level to level: the steps or the grid. */
export type Refinement = 'time' | 'n';

/** One run of a convergence study. */
export interface Level {
  readonly overrides: Overrides;
  readonly settings: Settings;
}

const LEAST_POINTS = 4;

export function levelOf(model: Model, overrides: Overrides): Level {
  return { overrides, settings: prepareRun(model, overrides).settings };
}

/** The level with its steps halved so many times. Under rtol, each halving divides rtol by ten instead. */
export function withShorterSteps({ overrides, settings }: Level, halvings: number): Overrides {
  const [rule, value] = ruleOf(settings);
  if (rule !== 'rtol')
    return withRule(overrides, rule, value * 2 ** (rule === 'steps' ? halvings : -halvings));
  const rtol = Number((value / 10 ** halvings).toPrecision(15));
  return withRule(overrides, rule, Math.max(LEAST_RTOL, rtol));
}

/** The level with its points multiplied by a factor. An axis of one point keeps it. */
export function withMorePoints({ overrides, settings }: Level, factor: number): Overrides {
  const scaled = (n: number): number => Math.max(Math.min(n, LEAST_POINTS), Math.round(n * factor));
  return { ...overrides, n: settings.n.map((n) => (n === 1 ? 1 : scaled(n))) };
}

/** The level's truncation tolerance, and a hundredth of it. Undefined where it follows rtol or cannot be tightened. */
export function tolerancesOf({ settings }: Level): { own: number; tighter: number } | undefined {
  const own = settings.tolerance ?? (ruleOf(settings)[0] === 'rtol' ? 0 : DEFAULT_TOLERANCE);
  return own > LEAST_TOLERANCE ? { own, tighter: Math.max(LEAST_TOLERANCE, own / 100) } : undefined;
}

/** The geometric mean of n, over the axes that have more than one point. */
export function meanPoints({ n }: Pick<Settings, 'n'>): number {
  const dimensions = Math.max(1, n.filter((size) => size > 1).length);
  // The number of points on many axes may be out of range.
  if (n.length > 3) return n.reduce((product, size) => product * size ** (1 / dimensions), 1);
  return n.reduce((product, size) => product * size) ** (1 / dimensions);
}

/** A number that rises as the level gets finer. */
export function finenessOf(settings: Settings, refine: Refinement): number {
  if (refine === 'n') return meanPoints(settings);
  const [rule, value] = ruleOf(settings);
  return rule === 'steps' ? value : 1 / value;
}
