import type { ImplicitTerms } from '@rail/integrator';
import type { AnyRun, Overrides, TrainRunSettings } from '@rail/model';

export const STEP_RULES = ['steps', 'dt', 'cfl', 'rtol'] as const;

export type RuleName = (typeof STEP_RULES)[number];

/** The settings that a summary records. */
export interface Settings extends Omit<TrainRunSettings, 'name' | 'saveAt' | 'format'> {
  /** Missing for the Tucker format, whose lists have three entries. */
  readonly format?: 'train';
}

export function recordedSettings(settings: AnyRun['settings']): Settings {
  const recorded = Object.entries(settings).filter(([key]) => key !== 'name' && key !== 'saveAt');
  return Object.fromEntries(recorded) as Settings;
}

export function ruleOf({ step }: Pick<Settings, 'step'>): [name: RuleName, value: number] {
  return Object.entries(step)[0] as [RuleName, number];
}

/** The overrides with another step rule in place of theirs. */
export function withRule(overrides: Overrides, name: RuleName, value: number | string): Overrides {
  const noRule = Object.fromEntries(STEP_RULES.map((rule) => [rule, undefined]));
  return { ...overrides, ...noRule, [name]: value };
}

/** What fixes a run's points. Settings without breaks are those of an unsplit grid, also where the formulas have breaks. */
export function gridOf({ n, breaks = n.map(() => []) }: Settings): Required<Pick<Settings, 'n' | 'breaks'>> {
  return { n, breaks };
}

/**
 * Overrides that give these settings again, even if a later rail has other defaults. An n that is left to rail
 * stays so, since the simulation's state holds the grid. `implicit` is what the run used.
 */
export function pinnedOverrides(
  overrides: Overrides,
  settings: Settings,
  implicit?: ImplicitTerms,
): Overrides {
  const { n, autoN, end, scheme, steady, method, tolerance, conserve, weight, maxRank, parameters } =
    settings;
  const fixed = {
    n: n.map((size, mode) => (autoN?.[mode] ? 'auto' : size)),
    breaks: autoN ? overrides.breaks : gridOf(settings).breaks,
    method,
    tolerance,
    conserve,
    weight,
    maxRank,
    parameters,
    ...(settings.format && { format: settings.format }),
  };
  // With its scheme named, a run would take only the diffusion implicitly.
  const inTime = { end, scheme, implicit: implicit === 'auto' ? implicit : settings.implicit };
  return withRule({ ...overrides, ...fixed, ...(steady ? { steady } : inTime) }, ...ruleOf(settings));
}

/** JSON with sorted keys, so that equal settings give equal text. */
export function canonicalJson(value: unknown): string {
  return JSON.stringify(value, (_, each) =>
    each && typeof each === 'object' && !Array.isArray(each)
      ? Object.fromEntries(Object.entries(each).sort(([a], [b]) => (a < b ? -1 : 1)))
      : each,
  );
}

/** A grid that rail chose does not count. */
export function areSameSettings(a: Settings, b: Settings): boolean {
  const asAsked = (settings: Settings): string =>
    canonicalJson({
      ...settings,
      breaks: settings.autoN ? undefined : settings.breaks,
      n: settings.n.map((size, mode) => (settings.autoN?.[mode] ? 0 : size)),
    });
  return asAsked(a) === asAsked(b);
}
