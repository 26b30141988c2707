import { ComputationError, InputError } from '@rail/linalg';

/** A coefficient or a field is bad, as opposed to a kernel refusing the NaNs of a run that blew up. */
export class DataError extends InputError {}

/** A flux or a reaction is not finite at a value that the solution took. */
export class NonFiniteTermError extends ComputationError {}

export const rounded = (value: number, digits = 4): string => String(Number(value.toPrecision(digits)));

export const atPoint = (x: number, y: number, z: number): string =>
  `x = ${rounded(x)}, y = ${rounded(y)}, z = ${rounded(z)}`;
