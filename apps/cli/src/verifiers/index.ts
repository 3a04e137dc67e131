import type { Verifier } from "./verifier.js";

/** For each `kind` of solution. */
export const VERIFIERS = new Map<string, () => Promise<{ default: Verifier }>>([
  ["conic", () => import("./conic.js")],
  ["cover", () => import("./lagrangian.js")],
  ["gap", () => import("./lagrangian.js")],
  ["tsp", () => import("./lagrangian.js")],
  ["boxqp", () => import("./quadratic.js")],
  ["qqp", () => import("./quadratic.js")],
  ["decomposition", () => import("./decomposition.js")],
  ["function", () => import("./function.js")],
  ["maxcut", () => import("./maxcut.js")],
  ["theta", () => import("./theta.js")],
]);
