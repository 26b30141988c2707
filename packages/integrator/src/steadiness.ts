const PROBES = 16;
const TIMES = [0.37, 2.9, 1e4, NaN];

/**
 * Whether a function of some coordinates and then time declares no parameter for time. A default value
 * hides a parameter, so the function is also tried at several times.
 */
export function isSteady(f: (...values: number[]) => number, points: readonly Float64Array[]): boolean {
  if (f.length === 0 || f.length > points.length) return false;
  for (let probe = 1; probe <= PROBES; probe++) {
    const place = points.map(
      (axis, mode) => axis[Math.floor(((probe * Math.sqrt(2 + 3 * mode * mode)) % 1) * axis.length)],
    );
    const first = f(...place, 0);
    if (TIMES.some((time) => !Object.is(f(...place, time), first))) return false;
  }
  return true;
}

/** Keeps the value for the last time asked for, or for all times if it is steady. */
export function cachedInTime<T>(steady: boolean, compute: (time: number) => T): (time: number) => T {
  let last: { time: number; value: T } | undefined;
  return (time) => {
    if (!last || (!steady && last.time !== time)) last = { time, value: compute(time) };
    return last.value;
  };
}
