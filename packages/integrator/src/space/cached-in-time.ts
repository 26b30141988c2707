/** Keeps the value for the last time asked for, or for all times if it is steady. */
export function cachedInTime<T>(steady: boolean, compute: (time: number) => T): (time: number) => T {
  let last: { time: number; value: T } | undefined;
  return (time) => {
    if (!last || (!steady && last.time !== time)) last = { time, value: compute(time) };
    return last.value;
  };
}
