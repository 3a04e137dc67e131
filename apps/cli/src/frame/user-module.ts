import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { InputError } from "@minorant/matrix";
import type { MinimizeProblem } from "@minorant/solver";

/** `import()`, from `main.ts`. */
declare function importModule(url: string): Promise<{ default?: unknown }>;

/** Runs the user's ES module and returns its problem. */
export async function importProblem(path: string): Promise<MinimizeProblem> {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new InputError(`Cannot read ${path}: there is no such file.`);
  // Standard output belongs to the result, so whatever the module logs goes to standard error.
  Object.defineProperty(process, "stdout", { get: () => process.stderr });
  let exported: { default?: unknown };
  try {
    exported = await importModule(pathToFileURL(path).href);
  } catch (error) {
    throw new InputError(`${path}: The module failed to load. ${error}`, { cause: error });
  }
  if (typeof exported.default === "object" && exported.default !== null) return exported.default as MinimizeProblem;
  throw new InputError(`${path}: The default export must be an object with a dimension, and evaluate or functions.`);
}
