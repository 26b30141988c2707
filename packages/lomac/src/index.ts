export { ComputationError, InputError } from '@rail/linalg';
export { conservativeTruncation, type ConservativeTruncationOptions } from './conservative-truncation.js';
export { relativeEntropy } from './entropy.js';
export type { Grid } from './grid.js';
export { lomac, type LomacOptions } from './lomac.js';
export { maxwellian } from './maxwellian.js';
export { moments, type Moments } from './moments.js';
export type { ConservationOptions, Conserved } from './options.js';
