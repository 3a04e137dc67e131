import type { StoredSolution } from "@minorant/formats";
import type { Verification } from "@minorant/solver";
import type { GraphFlags, ProblemFlags } from "../frame/inputs.js";

export type VerifyFlags = ProblemFlags & GraphFlags & { readonly command?: string };

/** Checks a stored solution against the file at `path`. */
export type Verifier = (
  path: string,
  solution: StoredSolution,
  options: VerifyFlags & { readonly tolerance: number },
) => Verification | Promise<Verification>;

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
