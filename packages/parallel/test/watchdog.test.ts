import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { type SolveReport, withWatchdog } from "../src/watchdog.js";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const x = Float64Array.of(4, 0);
const progress = { method: "branch-and-cut", iterations: 3, objective: 15, bound: 21, gap: 0.4, seconds: 0 };

/** A solve that sends its reports, and is then never heard of again. */
function deaf(reports: SolveReport[], signal?: AbortSignal) {
  const heard: SolveReport[] = [];
  const state: { heard: SolveReport[]; ending?: unknown } = { heard };
  const run = (hear: (report: SolveReport) => void) => new Promise<never>(() => reports.forEach(hear));
  withWatchdog(run, (report) => heard.push(report), signal).then((ending) => Object.assign(state, { ending }));
  return state;
}

test("a solve that outstays its time limit gives its last incumbent, and seems alive until then", async () => {
  const state = deaf([
    { watch: { sense: "maximize", timeLimit: 5 } },
    { progress },
    { incumbent: { objective: 20, x } },
  ]);
  await vi.advanceTimersByTimeAsync(5500);
  expect(state.ending).toBeUndefined();
  expect(state.heard.at(-1)).toMatchObject({ progress: { objective: 20, bound: 21, seconds: expect.closeTo(5.4) } });
  await vi.advanceTimersByTimeAsync(1000);
  expect(state.ending).toMatchObject({ abandoned: { status: "time_limit", objective: 20, bound: 21, x } });
  expect(vi.getTimerCount()).toBe(0);
});

test("after a signal, no objective is stated without its point, and no bound that the point refutes", async () => {
  const watch = { watch: { sense: "maximize" } } as const;
  const pointless = deaf([watch, { progress }], AbortSignal.abort());
  const refuted = deaf([watch, { progress }, { incumbent: { objective: 22, x } }], AbortSignal.abort());
  const unwatched = deaf([{ progress }], AbortSignal.abort());
  await vi.advanceTimersByTimeAsync(2000);
  expect(pointless.ending).toMatchObject({ abandoned: { status: "interrupted", objective: NaN, bound: 21 } });
  expect(refuted.ending).toMatchObject({ abandoned: { objective: 22, bound: NaN } });
  expect(unwatched.ending).toBeUndefined();
});
