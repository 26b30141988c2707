import type { Overrides, RunSettings } from '@rail/model';

export const STEP_RULES = ['steps', 'dt', 'cfl', 'rtol'] as const;

export type RuleName = (typeof STEP_RULES)[number];

/** The settings that a summary records. */
export type Settings = Omit<RunSettings, 'name' | 'saveAt'>;

export function recordedSettings(settings: RunSettings): Settings {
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

/** Overrides that give these settings again, even if a later rail has other defaults. */
export function pinnedOverrides(overrides: Overrides, settings: Settings): Overrides {
  const { n, end, scheme, method, tolerance, conserve, weight, maxRank, parameters } = settings;
  // Settings without breaks are those of an unsplit grid, also where the formulas have breaks.
  const { breaks = [[], [], []] } = settings;
  const fixed = { n, breaks, end, scheme, method, tolerance, conserve, weight, maxRank, parameters };
  return withRule({ ...overrides, ...fixed }, ...ruleOf(settings));
}

/** JSON with sorted keys, so that equal settings give equal text. */
export function canonicalJson(value: unknown): string {
  return JSON.stringify(value, (_, each) =>
    each && typeof each === 'object' && !Array.isArray(each)
      ? Object.fromEntries(Object.entries(each).sort(([a], [b]) => (a < b ? -1 : 1)))
      : each,
  );
}

export function areSameSettings(a: Settings, b: Settings): boolean {
  return canonicalJson(a) === canonicalJson(b);
}
