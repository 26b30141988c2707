import type { Overrides, RunSettings } from '@rail/model';
import { STEP_RULES } from '../arguments/solver-flags.js';

/** The settings that a summary shows. */
export type Settings = Omit<RunSettings, 'name' | 'saveAt'>;

export function shownSettings(settings: RunSettings): Settings {
  const shown = Object.entries(settings).filter(([key]) => key !== 'name' && key !== 'saveAt');
  return Object.fromEntries(shown) as Settings;
}

export type RuleName = (typeof STEP_RULES)[number];

export function ruleOf({ step }: Pick<Settings, 'step'>): [name: RuleName, value: number] {
  return Object.entries(step)[0] as [RuleName, number];
}

/** The overrides with another step rule in place of theirs. */
export function withRule(overrides: Overrides, name: RuleName, value: number | string): Overrides {
  return { ...overrides, ...Object.fromEntries(STEP_RULES.map((rule) => [rule, undefined])), [name]: value };
}

/** Overrides that give these settings again, even if a later rail has other defaults. */
export function pinned(overrides: Overrides, settings: Settings): Overrides {
  const { n, end, scheme, method, tolerance, conserve, weight, maxRank, parameters } = settings;
  const fixed = { n, end, scheme, method, tolerance, conserve, weight, maxRank, parameters };
  return withRule({ ...overrides, ...fixed }, ...ruleOf(settings));
}
