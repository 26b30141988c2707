import type { ImplicitScheme, Scheme } from '@rail/imex';
import type { ImplicitTerms, Method, StepRule } from '@rail/integrator';
import {
  LARGEST_RTOL,
  LARGEST_TOLERANCE,
  LEAST_RTOL,
  LEAST_TOLERANCE,
  MOST_STEPS,
} from '@rail/integrator/internal';
import { choiceOf, listOf, unwanted, type Entry } from './entry.js';
import { ModelError } from './errors.js';
import type { Scope } from './formula/formula.js';
import { between, countUpTo, POSITIVE, quantityOf, type Quantity, type Range } from './quantity.js';
import { readScheme } from './scheme.js';

const MOST_RANK = 4096;

const END: Range = { wanted: 'a finite time, or ask for the steady state', holds: () => true };

const STEP_RULES = {
  steps: countUpTo(MOST_STEPS),
  dt: POSITIVE,
  cfl: POSITIVE,
  rtol: between(LEAST_RTOL, LARGEST_RTOL),
};

/** The moments that truncation keeps. Each includes those before it. */
export type Conservation = 'none' | 'mass' | 'momentum' | 'energy';

/** How a run is made, as a file, a built-in problem or the overrides give it. */
export interface Settings {
  readonly start?: Quantity;
  readonly end?: Quantity;
  readonly scheme?: Quantity<Scheme | ImplicitScheme>;
  readonly implicit?: Quantity<ImplicitTerms>;
  readonly steady?: boolean;
  readonly step?: Quantity<StepRule>;
  readonly method?: Method;
  readonly tolerance?: Quantity;
  readonly maxRank?: Quantity;
  readonly conserve?: Conservation;
  readonly weight?: Quantity;
  readonly format?: Quantity<'tucker' | 'train'>;
  readonly save?: readonly Quantity[];
  readonly saveEvery?: Quantity;
}

type RuleName = keyof typeof STEP_RULES;
type Entries = Partial<Record<Exclude<keyof Settings, 'step'> | RuleName, Entry>>;

function readStepRule(entries: Entries, scope: Scope): Quantity<StepRule> | undefined {
  const [rule, second] = (Object.keys(STEP_RULES) as RuleName[]).filter((name) => entries[name]);
  if (!rule) return undefined;
  if (second) {
    const reason = `Both ${rule} and ${second} are given; choose the steps by just one of steps, dt, cfl and rtol.`;
    throw new ModelError(reason, entries[second]?.place);
  }
  const { place, at } = quantityOf(entries[rule] as Entry, scope, STEP_RULES[rule]);
  return { place, at: (values) => ({ [rule]: at(values) }) as StepRule };
}

function readImplicit(entry: Entry): Quantity<ImplicitTerms> {
  const terms = choiceOf<ImplicitTerms>(entry, ['auto', 'diffusion', 'all'], 'choice');
  return { place: entry.place, at: () => terms };
}

function readFormat(entry: Entry): Settings['format'] {
  const format = choiceOf(entry, ['tucker', 'train'], 'format');
  return { place: entry.place, at: () => format };
}

function readBoolean(entry: Entry): boolean {
  if (typeof entry.value === 'boolean') return entry.value;
  throw unwanted(entry, 'true or false, without quotes');
}

export function readSettings(entries: Entries, scope: Scope): Settings {
  const number = (entry?: Entry, range?: Range): Quantity | undefined =>
    entry && quantityOf(entry, scope, range);
  const { scheme, implicit, steady, method, conserve, save } = entries;
  return {
    start: number(entries.start),
    end: number(entries.end, END),
    scheme: scheme && readScheme(scheme, scope),
    implicit: implicit && readImplicit(implicit),
    steady: steady && readBoolean(steady),
    step: readStepRule(entries, scope),
    method: method && choiceOf<Method>(method, ['residual', 'paper'], 'method'),
    tolerance: number(entries.tolerance, between(LEAST_TOLERANCE, LARGEST_TOLERANCE)),
    maxRank: number(entries.maxRank, countUpTo(MOST_RANK)),
    conserve: conserve && choiceOf<Conservation>(conserve, ['none', 'mass', 'momentum', 'energy'], 'moment'),
    weight: number(entries.weight, POSITIVE),
    format: entries.format && readFormat(entries.format),
    save: save && listOf(save, 'a list of times').map((time) => quantityOf(time, scope)),
    saveEvery: number(entries.saveEvery, POSITIVE),
  };
}
