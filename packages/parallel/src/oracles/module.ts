import { realpathSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { InputError } from "@minorant/core";
import type { FunctionOptions, MinimizeProblem, Oracle } from "@minorant/solver";
import { fingerprintOf, withFormer } from "../fingerprint.js";
import { importUrl } from "./import-url.js";
import { formerSourcesOf, isFile, sourcesOf } from "./sources.js";

/** The default export of an oracle module. */
export type ModuleProblem = MinimizeProblem & {
  /**
   * Plain data that changes whenever the functions do, such as the contents of a data file. It takes the place of the
   * module's source in telling one problem from another.
   */
  readonly fingerprint?: unknown;
};

/** The absolute path of a module that is given by its path or its file URL. */
export function locateModule(module: string | URL): string {
  const isUrl = module instanceof URL || (typeof module === "string" && module.startsWith("file:"));
  if (!isUrl && typeof module !== "string") throw new InputError("The module must be given by its path or its URL.");
  const path = isUrl ? fileURLToPath(module) : module;
  if (!isFile(path)) throw new InputError(`Cannot read ${path}: there is no such file.`);
  return realpathSync(path);
}

export async function loadProblem(path: string): Promise<ModuleProblem> {
  const { default: problem } = await importUrl(pathToFileURL(path).href).catch((cause) => {
    throw new InputError(`The module ${path} failed to load. ${cause}`, { cause });
  });
  const { evaluate, functions } = (problem ?? {}) as { evaluate?: unknown; functions?: unknown };
  if (typeof evaluate === "function" || Array.isArray(functions)) return problem as ModuleProblem;
  throw new InputError(`The default export of ${path} must be an object with a dimension, and evaluate or functions.`);
}

/** The functions of a problem. One that is no sum is its own only function. */
export function functionsOf(problem: MinimizeProblem): readonly (Partial<Oracle> & FunctionOptions)[] {
  return "functions" in problem && problem.functions ? problem.functions : [problem as Oracle];
}

/** A function with a model of its own has no oracle to send away. */
export function isOracle(f: Partial<Oracle> | undefined): f is Oracle {
  return typeof f?.evaluate === "function" && !("createModel" in f);
}

/** Tells modules apart by their data and their source, wherever they lie. The start does not count. */
export function moduleFingerprint(path: string, problem: ModuleProblem): string {
  const { dimension, lower, upper, costs, offset, rows, fingerprint } = problem;
  const functions = functionsOf(problem).map((f) => [f?.factor, f?.task, f?.transform]);
  const withCode = (code: unknown) => fingerprintOf({ dimension, lower, upper, costs, offset, rows, functions, code });
  if (fingerprint !== undefined && fingerprint !== null) return withCode(fingerprint);
  return withFormer(withCode(sourcesOf(path)), withCode(formerSourcesOf(path)));
}
