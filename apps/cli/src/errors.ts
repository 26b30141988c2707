// These import nothing, so that `rail --help` loads no solver. The packages' errors have the same kinds.

/** What the user gave cannot be used. */
export class UsageError extends Error {
  readonly kind = 'input';
}

/** The input was good, but the work could not be done. */
export class Failure extends Error {
  readonly kind = 'computation';
}

/** A signal, such as Ctrl-C, stopped the work. */
export class Interruption extends Error {
  readonly kind = 'interruption';
}

const STATUSES = { input: 2, computation: 1, interruption: 130 };

export type ErrorKind = keyof typeof STATUSES;

/** Undefined for an error that nobody foresaw. */
export function kindOf(error: unknown): ErrorKind | undefined {
  const kind = (error as { kind?: string } | undefined)?.kind ?? '';
  return Object.hasOwn(STATUSES, kind) ? (kind as ErrorKind) : undefined;
}

export function exitStatusOf(error: unknown): number {
  return STATUSES[kindOf(error) ?? 'computation'];
}

/** Only a fault in rail itself gets a stack trace. */
export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (kindOf(error)) return error.message;
  if (error instanceof RangeError && /allocation failed|maximum memory|unable to grow/i.test(error.message))
    return 'The memory ran out. Lower n, loosen the tolerance, set --max-rank, or raise any limit on memory (ulimit -v).';
  return `This is a fault in rail; please report it.\n${error.stack}`;
}
