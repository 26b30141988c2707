import { sdirk4, type Scheme } from '@rail/imex';
import type { ImplicitTerms, StepRule } from '@rail/integrator';
import { DEFAULT_RTOL, MOST_STEPS } from '@rail/integrator/internal';
import { ModelError } from './errors.js';
import type { Values } from './formula/formula.js';
import type { Settings } from './settings.js';

/** How a run steps through time. */
export interface Stepping {
  readonly step: StepRule;
  /** Missing where the integrator's default stands. */
  readonly scheme?: Scheme;
  readonly implicit: ImplicitTerms;
}

function implicitTermsOf(settings: Settings, values: Values, step: StepRule): ImplicitTerms {
  const asked = settings.implicit?.at(values);
  const scheme = settings.scheme?.at(values);
  const place = (settings.implicit ?? settings.scheme)?.place;
  const isPaper = settings.method === 'paper';
  const isFullyImplicit = scheme?.kind === 'implicit';
  if (isFullyImplicit && asked !== undefined && asked !== 'all') {
    const reason = `${sdirk4.name} takes every term implicitly; leave out the scheme, or give implicit = "all".`;
    throw new ModelError(reason, place);
  }
  const usual = 'rtol' in step && !scheme && !isPaper ? 'auto' : 'diffusion';
  const implicit = asked ?? (isFullyImplicit ? 'all' : usual);
  if (implicit !== 'diffusion' && isPaper) {
    const reason = `The paper's method takes only the diffusion implicitly; use the residual method.`;
    throw new ModelError(reason, place);
  }
  if (implicit === 'auto' && !('rtol' in step)) {
    const reason = '"auto" compares the cost of adaptive steps; give rtol, or choose "diffusion" or "all".';
    throw new ModelError(reason, place);
  }
  return implicit;
}

export function steppingOf(settings: Settings, values: Values, span: number): Stepping {
  const step = settings.step?.at(values) ?? { rtol: DEFAULT_RTOL };
  const scheme = settings.scheme?.at(values);
  if ('rtol' in step && scheme?.kind === 'multistep') {
    const reason = `${scheme.name} cannot choose its steps by rtol; give steps, dt or cfl, or use a Runge-Kutta scheme.`;
    throw new ModelError(reason, settings.scheme?.place);
  }
  if ('dt' in step && step.dt * MOST_STEPS < span)
    throw new ModelError(`This makes over ${MOST_STEPS} steps; give a longer one.`, settings.step?.place);
  const implicit = implicitTermsOf(settings, values, step);
  return { step, implicit, scheme: scheme?.kind === 'implicit' ? undefined : scheme };
}
