// A handler of Ctrl-C runs only between tasks, so an oracle that computes for minutes would keep the user waiting.
import { Script } from "node:vm";
import type { MinimizeProblem, OracleHint } from "@minorant/solver";
import { errorCode } from "./terminal.js";

/** Watching a call for Ctrl-C starts a thread, so only calls that are expected to take longer than this are watched. */
const SLOW_MS = 100;
const SLOT = "minorant.watchedCall";

/** Lets Ctrl-C break off a slow call of the module's oracles, whose `evaluate` it replaces unless they are frozen. */
export function makeInterruptible(problem: MinimizeProblem): void {
  const { functions } = problem as { functions?: unknown };
  const script = new Script(`globalThis[Symbol.for("${SLOT}")]()`);
  const state = { latest: Infinity, isInside: false, isBroken: false };
  const watched = (call: () => unknown): unknown => {
    Reflect.set(globalThis, Symbol.for(SLOT), call);
    try {
      return script.runInThisContext({ breakOnSigint: true, displayErrors: false });
    } catch (error) {
      if (errorCode(error) !== "ERR_SCRIPT_EXECUTION_INTERRUPTED") throw error;
      state.isBroken = true;
      setImmediate(() => process.emit("SIGINT"));
      return new Promise(() => {});
    }
  };
  const watch = (owner: object, name: "evaluate" | "evaluateAll") => {
    const original: unknown = Reflect.get(owner, name);
    if (typeof original !== "function") return;
    let expected: number | undefined;
    const value = (point: Float64Array, hint: OracleHint): unknown => {
      if (state.isBroken) return new Promise(() => {});
      if (state.isInside) return original.call(owner, point, hint);
      const began = performance.now();
      state.isInside = true;
      try {
        const isSlow = (expected ?? state.latest) > SLOW_MS;
        return isSlow ? watched(() => original.call(owner, point, hint)) : original.call(owner, point, hint);
      } finally {
        state.isInside = false;
        expected = state.latest = performance.now() - began;
      }
    };
    Reflect.defineProperty(owner, name, { value, writable: true, configurable: true });
  };
  watch(problem, "evaluateAll");
  for (const f of new Set<unknown>(Array.isArray(functions) ? functions : [problem])) {
    if (typeof f === "object" && f !== null) watch(f, "evaluate");
  }
}
