/** An error as plain data, which a worker can send. */
export interface Fault {
  /** The cause and the remedy. */
  readonly message: string;
  /** From 1, where a problem file is at fault. */
  readonly line?: number;
  readonly column?: number;
}

export type Outcome<T> = { readonly value: T; readonly fault?: undefined } | { readonly fault: Fault };

export function faultOf(error: unknown): Fault {
  const { kind, message, reason, key, line, column } = Object(error) as Partial<
    Fault & Record<'kind' | 'reason' | 'key', string>
  >;
  if (reason) return { message: key ? `${key}: ${reason}` : reason, line, column };
  if (kind && message) return { message };
  if (error instanceof RangeError && /allocat|memory/i.test(error.message))
    return { message: 'The memory ran out. Lower n, loosen the tolerance, or set max-rank.' };
  return { message: `This is a fault in rail; please report it. ${String(error)}` };
}

export function attempt<T>(work: () => T): Outcome<T> {
  try {
    return { value: work() };
  } catch (error) {
    return { fault: faultOf(error) };
  }
}

export const describeFault = ({ message, line }: Fault): string =>
  line ? `Line ${line}: ${message}` : message;
