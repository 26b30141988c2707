// Which low-rank format a run uses, and what a tensor train cannot do.
import { ModelError } from './errors.js';
import type { Values } from './formula/formula.js';
import type { Settings } from './settings.js';

/** The Tucker format holds up to this many axes. */
export const TUCKER_AXES = 3;

/** Whether a run holds its fields as tensor trains. Throws if its settings need the other format. */
export function usesTrain(settings: Settings, axisCount: number, values: Values): boolean {
  const { format, conserve = 'none', weight, method } = settings;
  const asked = format?.at(values);
  const isWide = axisCount > TUCKER_AXES;
  if (isWide && asked === 'tucker') {
    const reason = `The Tucker format holds up to ${TUCKER_AXES} axes, and the problem has ${axisCount}; give "train", or leave this out.`;
    throw new ModelError(reason, format?.place);
  }
  if (!isWide && asked !== 'train') return false;
  const train = isWide ? `A problem on ${axisCount} axes is a tensor train, which` : 'A tensor train';
  const otherwise = isWide ? '.' : ', or the format "tucker".';
  if (conserve === 'momentum' || conserve === 'energy')
    throw new ModelError(`${train} cannot conserve ${conserve}; use "mass" or "none"${otherwise}`, {
      key: 'conserve',
    });
  if (weight && conserve !== 'none')
    throw new ModelError(`${train} conserves the mass without a weight; leave this out.`, weight.place);
  if (method === 'paper')
    throw new ModelError(`${train} cannot take the paper's method; use "residual"${otherwise}`, {
      key: 'method',
    });
  return true;
}
