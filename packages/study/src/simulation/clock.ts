// Node and browsers both have this, but TypeScript declares it only with the DOM.
declare const performance: { now(): number };

/** Starts a stopwatch. The function gives the seconds since then. */
export function stopwatch(): () => number {
  const since = performance.now();
  return () => (performance.now() - since) / 1000;
}
