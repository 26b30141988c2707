import { sdirk4, type ImplicitScheme, type MultistepScheme, type Scheme } from '@rail/imex';
import { InputError } from '@rail/linalg';
import {
  describe,
  requireFinite,
  requireInteger,
  requireKnownKeys,
  requirePositive,
} from '@rail/linalg/internal';
import type { Axis } from '@rail/spectral';
import {
  DEFAULT_RTOL,
  DEFAULT_TOLERANCE,
  LARGEST_RTOL,
  LARGEST_TOLERANCE,
  LEAST_RTOL,
  LEAST_TOLERANCE,
  MOST_STEPS,
} from '../limits.js';
import type { ErrorRequest } from '../tolerances.js';
import { stopsOf } from './switch-times.js';
import { defaultScheme } from './default-scheme.js';
import type { ImplicitTerms, Method, SolveOptions, StepRule } from './options.js';

/** The options, checked and with their defaults. */
export interface Settings extends ErrorRequest {
  readonly start: number;
  readonly end: number;
  /** For split steps. */
  readonly scheme: Scheme;
  /** For fully implicit steps. */
  readonly implicitScheme: ImplicitScheme | MultistepScheme;
  readonly implicit: ImplicitTerms;
  readonly step: StepRule;
  readonly method: Method;
  /** Ascending, and further apart than rounding. */
  readonly saveAt: readonly number[];
  /** The times at which data switches, ascending. */
  readonly switchTimes: readonly number[];
  /** The times that steps land on, ascending: the save times, the switches and the end. */
  readonly stops: readonly number[];
}

const KEYS = [
  'start',
  'end',
  'scheme',
  'implicit',
  'step',
  'tolerance',
  'truncation',
  'method',
  'maxRank',
  'fullGrid',
  'saveAt',
  'resume',
  'signal',
];
const RULES = ['steps', 'dt', 'cfl', 'rtol'];

function requireWithin(value: number, name: string, least: number, most: number): void {
  if (typeof value === 'number' && value >= least && value <= most) return;
  throw new InputError(`${name} is ${describe(value)}; give a number from ${least} to ${most}.`);
}

function requireRule(step: StepRule, start: number, end: number, scheme: Scheme): void {
  if (Object.keys(step).length !== 1) throw new InputError(`Give step exactly one of ${RULES.join(', ')}.`);
  if ('cfl' in step) return requirePositive(step.cfl, 'cfl');
  if ('rtol' in step) {
    if (scheme.kind === 'multistep')
      throw new InputError(
        `${scheme.name} has no error estimate; give steps, dt or cfl, or use rtol with a Runge-Kutta scheme.`,
      );
    return requireWithin(step.rtol, 'rtol', LEAST_RTOL, LARGEST_RTOL);
  }
  if ('steps' in step) requireInteger(step.steps, 'steps', 1, MOST_STEPS);
  else requirePositive(step.dt, 'dt');
  const size = 'steps' in step ? (end - start) / step.steps : step.dt;
  if (end > start && size * MOST_STEPS < Math.max(end - start, -start, end)) {
    throw new InputError(
      `A step of ${size} is too short for times from ${start} to ${end}; lengthen it, or start nearer to zero.`,
    );
  }
}

function checkedSaveTimes(times: readonly number[], start: number, end: number): number[] {
  if (!Array.isArray(times)) throw new InputError(`saveAt is ${describe(times)}; give an array of times.`);
  const rounding = 1e-13 * Math.max(end - start, -start, end);
  return times
    .map((time) => [end, start].find((edge) => Math.abs(time - edge) <= rounding) ?? time)
    .map((time) => (requireWithin(time, 'A save time', start, end), time))
    .sort((a, b) => a - b)
    .filter((time, i, sorted) => i === 0 || time - sorted[i - 1] > rounding);
}

function checkedImplicit({ implicit, scheme, method }: SolveOptions, step: StepRule): ImplicitTerms {
  if (implicit === undefined) return 'rtol' in step && !scheme && method !== 'paper' ? 'auto' : 'diffusion';
  if (!['auto', 'diffusion', 'all'].includes(implicit))
    throw new InputError(`implicit is ${describe(implicit)}; use auto, diffusion or all.`);
  if (implicit !== 'diffusion' && method === 'paper')
    throw new InputError(
      'The "paper" method treats only the diffusion implicitly; leave out implicit, or use the "residual" method.',
    );
  if (implicit === 'auto' && !('rtol' in step))
    throw new InputError(
      'implicit = "auto" compares the steps that rtol chooses; give rtol, or set implicit to diffusion or all.',
    );
  return implicit;
}

/** A scheme that the caller gave keeps its implicit table. */
function implicitSchemeOf(given: Scheme | undefined, implicit: ImplicitTerms): Settings['implicitScheme'] {
  if (!given || implicit === 'auto') return sdirk4;
  if (given.kind === 'multistep') return given;
  const { name, order, embeddedOrder } = given;
  return { kind: 'implicit', name, order, embeddedOrder, implicit: given.implicit };
}

/** `switchesWithin` gives the times at which the problem's data switches, ascending. */
export function checkedSettings(
  problem: { readonly axes: readonly Axis[] },
  options: SolveOptions,
  switchesWithin: (start: number, end: number) => number[],
): Settings {
  requireKnownKeys(options, KEYS, 'the options');
  const {
    start = 0,
    end,
    step = { rtol: DEFAULT_RTOL },
    method = 'residual',
    saveAt = [],
    maxRank,
    truncation,
  } = options;
  requireFinite(start, 'start');
  requireFinite(end, 'end');
  if (end < start)
    throw new InputError(`end is ${end}, before the start at ${start}; diffusion runs forward only.`);
  requireKnownKeys(step, RULES, 'step');
  const {
    scheme = defaultScheme(problem, step),
    tolerance = 'rtol' in step ? undefined : DEFAULT_TOLERANCE,
  } = options;
  if (scheme?.kind !== 'runge-kutta' && scheme?.kind !== 'multistep') {
    throw new InputError(
      `The scheme is ${describe(scheme)}; give one from @rail/imex, such as imex222 or schemeNamed("imex222").`,
    );
  }
  requireRule(step, start, end, scheme);
  if (tolerance !== undefined) requireWithin(tolerance, 'The tolerance', LEAST_TOLERANCE, LARGEST_TOLERANCE);
  if (method !== 'residual' && method !== 'paper')
    throw new InputError(`Unknown method ${describe(method)}; use residual or paper.`);
  if (maxRank !== undefined) requireInteger(maxRank, 'maxRank', 1);
  if (options.fullGrid !== undefined && typeof options.fullGrid !== 'boolean')
    throw new InputError(`fullGrid is ${describe(options.fullGrid)}; give true or false, or leave it out.`);
  if (truncation !== undefined && typeof truncation?.start !== 'function') {
    throw new InputError('The truncation must be one such as lomac(…); for the HOSVD give only a tolerance.');
  }
  const implicit = checkedImplicit(options, step);
  const saveTimes = checkedSaveTimes(saveAt, start, end);
  const switchTimes = switchesWithin(start, end);
  return {
    implicit,
    implicitScheme: implicitSchemeOf(options.scheme, implicit),
    switchTimes,
    stops: stopsOf(switchTimes, saveTimes, start, end),
    start,
    end,
    duration: end - start,
    scheme,
    step,
    rtol: 'rtol' in step ? step.rtol : undefined,
    tolerance,
    method,
    saveAt: saveTimes,
  };
}
