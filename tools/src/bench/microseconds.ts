/** The least time of a call, over batches of about 50 ms. */
export function microseconds(run: () => unknown): number {
  const batches = Array.from({ length: 12 }, () => {
    const start = performance.now();
    let calls = 0;
    for (; performance.now() - start < 50; calls++) run();
    return (1000 * (performance.now() - start)) / calls;
  });
  return Math.min(...batches);
}
