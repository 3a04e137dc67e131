/**
 * Starts a clock, and returns a function that reads it in seconds. It gives the lesser of wall time and CPU time:
 * other processes inflate the first, and this one's compiler and collector threads inflate the second.
 */
function stopwatch(): () => number {
  const cpu = process.cpuUsage();
  const wall = performance.now();
  return () => {
    const elapsed = (performance.now() - wall) / 1e3;
    const { user, system } = process.cpuUsage(cpu);
    return Math.min(elapsed, (user + system) / 1e6);
  };
}

/** Runs `task` once. */
export function timed<Result>(task: () => Result): { result: Result; seconds: number } {
  const read = stopwatch();
  const result = task();
  return { result, seconds: read() };
}

/** Calls are timed in batches at least this long, so that the clock's own cost and grain do not show. */
const BATCH_SECONDS = 0.01;

/** The seconds of one call in the fastest batch. It repeats `task` for `budget` seconds, and at least once. */
export function fastest(task: () => unknown, budget = 0.3): number {
  const total = stopwatch();
  let best = Infinity;
  for (let calls = 1; best === Infinity || total() < budget; ) {
    const read = stopwatch();
    for (let i = 0; i < calls; i++) task();
    const seconds = read();
    if (seconds < BATCH_SECONDS) calls *= 2;
    else best = Math.min(best, seconds / calls);
  }
  return best;
}
