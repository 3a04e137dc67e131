import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { problemOfModule } from "@minorant/app-common";
import { InputError } from "@minorant/core";
import type { MinimizeProblem } from "@minorant/solver";

/** `import()`, from `main.ts`. */
declare function importModule(url: string): Promise<{ default?: unknown }>;

/** Runs the user's ES module and returns its problem. */
export async function importProblem(path: string): Promise<MinimizeProblem> {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new InputError(`Cannot read ${path}: there is no such file.`);
  // Standard output belongs to the result, so whatever the module logs goes to standard error.
  Object.defineProperty(process, "stdout", { get: () => process.stderr });
  return problemOfModule(path, () => importModule(pathToFileURL(path).href));
}
