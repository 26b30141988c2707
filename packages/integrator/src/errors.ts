import { ComputationError, InputError } from '@rail/linalg';

/** A coefficient or a field is bad, as opposed to a kernel refusing the NaNs of a run that blew up. */
export class DataError extends InputError {}

/** A function that evaluates the problem's data, so that any input that it refuses is the data's fault. */
export function ofData<T>(evaluate: (time: number) => T): (time: number) => T {
  return (time) => {
    try {
      return evaluate(time);
    } catch (cause) {
      if (!(cause instanceof InputError) || cause.constructor !== InputError) throw cause;
      throw new DataError(cause.message, { cause });
    }
  };
}

/** A flux or a reaction is not finite at a value that the solution took. */
export class NonFiniteTermError extends ComputationError {
  constructor(
    message: string,
    readonly value?: number,
  ) {
    super(message);
  }
}

export const rounded = (value: number, digits = 4): string => String(Number(value.toPrecision(digits)));

export const atPoint = (x: number, y: number, z: number): string =>
  `x = ${rounded(x)}, y = ${rounded(y)}, z = ${rounded(z)}`;
