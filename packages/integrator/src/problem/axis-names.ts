import type { Mode } from '@rail/tensor';
import { MODE_NAMES } from '@rail/tensor/internal';
import type { Problem } from './problem.js';

/** What messages call an axis. */
export const axisName = ({ axisNames }: Pick<Problem, 'axisNames'>, mode: Mode): string =>
  axisNames?.[mode] ?? MODE_NAMES[mode];
