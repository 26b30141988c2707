/** Data keeps its moments, and may overshoot beside a jump. A coefficient multiplies u, and keeps its range. */
export type Role = 'data' | 'coefficient';

/** A function may say how it is to be projected, whichever term it is in. */
export interface HasRole {
  readonly role?: Role;
}

/** Has a marked function projected as a coefficient, also in a source. It changes the function. */
export function asCoefficient<Marked extends object>(marked: Marked): Marked {
  return Object.assign(marked, { role: 'coefficient' });
}
