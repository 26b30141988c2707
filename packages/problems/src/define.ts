import { InputError, type Problem } from '@rail/integrator';
import { fourierAxis } from '@rail/spectral';
import type { BuiltInProblem } from './built-in.js';

interface Definition<Parameters> extends Pick<BuiltInProblem, 'name' | 'summary' | 'settings'> {
  readonly parameters: Parameters;
  /** The box is (−half, half)³, and periodic. */
  readonly half: number;
  equation(parameters: Parameters): Omit<Problem, 'axes'>;
}

export function define<Parameters extends Record<string, number>>(
  definition: Definition<Parameters>,
): BuiltInProblem {
  const { name, summary, settings, parameters: defaults, half, equation } = definition;
  return {
    name,
    summary,
    settings,
    parameters: defaults,
    build({ n = settings.n, parameters = {}, ...rest } = {}) {
      for (const key of Object.keys(rest))
        throw new InputError(`Unknown option "${key}"; use n or parameters.`);
      for (const [key, value] of Object.entries(parameters)) {
        if (!Object.hasOwn(defaults, key))
          throw new InputError(
            `${name} has no parameter "${key}"; it has ${Object.keys(defaults).join(', ')}.`,
          );
        if (!Number.isFinite(value))
          throw new InputError(`The parameter ${key} is ${value}; give a finite number.`);
        if (key === 'd' && value < 0) throw new InputError(`The diffusion d is ${value}; give zero or more.`);
      }
      const sizes = typeof n === 'number' ? [n, n, n] : n;
      if (sizes?.length !== 3) throw new InputError('Give n as one number, or as three.');
      const [x, y, z] = sizes.map((size) => fourierAxis({ from: -half, to: half, n: size }));
      // The data is smooth in time, so it needs no scan for switches.
      return { axes: [x, y, z], switchTimes: [], ...equation({ ...defaults, ...parameters }) };
    },
  };
}
