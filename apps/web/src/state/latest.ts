/**
 * Turns slow work into a function that may be called at any rate. The work runs once at a time, and once more
 * if it was asked for meanwhile. Between two runs it rests for `rest(milliseconds that it took)`.
 */
export function latestOnly(work: () => Promise<void> | void, rest: (took: number) => number): () => void {
  let [isWanted, isBusy] = [false, false];
  async function drain(): Promise<void> {
    isBusy = true;
    try {
      // Lets the caller finish, so that several changes make one run.
      await Promise.resolve();
      while (isWanted) {
        isWanted = false;
        const since = performance.now();
        await work();
        await new Promise((resolve) => setTimeout(resolve, rest(performance.now() - since)));
      }
    } finally {
      isBusy = false;
    }
  }
  return () => {
    isWanted = true;
    if (!isBusy) void drain();
  };
}
