// A handler of Ctrl-C runs only between tasks, so an oracle that computes for minutes would keep the user waiting.
import { Script } from "node:vm";
import type { MinimizeProblem, Oracle } from "@minorant/solver";
import { errorCode } from "./terminal.js";

/** Watching a call for Ctrl-C starts a thread, so only calls that are expected to take longer than this are watched. */
const SLOW_MS = 100;
const SLOT = "minorant.watchedCall";

/** Lets Ctrl-C break off a slow call of the module's oracles, whose `evaluate` it replaces unless they are frozen. */
export function makeInterruptible(problem: MinimizeProblem): void {
  const { functions } = problem as { functions?: unknown };
  const script = new Script(`globalThis[Symbol.for("${SLOT}")]()`);
  const state = { latest: Infinity, isInside: false, isBroken: false };
  const watched = (call: () => ReturnType<Oracle["evaluate"]>): ReturnType<Oracle["evaluate"]> => {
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
  for (const f of new Set<Partial<Oracle> | undefined>(Array.isArray(functions) ? functions : [problem])) {
    if (typeof f?.evaluate !== "function") continue;
    const evaluate = f.evaluate.bind(f);
    let expected: number | undefined;
    const value: Oracle["evaluate"] = (...args) => {
      if (state.isBroken) return new Promise(() => {});
      if (state.isInside) return evaluate(...args);
      const began = performance.now();
      state.isInside = true;
      try {
        return (expected ?? state.latest) > SLOW_MS ? watched(() => evaluate(...args)) : evaluate(...args);
      } finally {
        state.isInside = false;
        expected = state.latest = performance.now() - began;
      }
    };
    Reflect.defineProperty(f, "evaluate", { value, writable: true, configurable: true });
  }
}
