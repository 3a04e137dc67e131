import { writeFileSync } from "node:fs";
import { defineConfig, type Options } from "tsup";

/**
 * The build of a library with these entries in `src`. Its declarations are the task `types`, as they take most of the time.
 * The CommonJS entries only load the ES modules, so that a program never holds two copies of a class.
 */
export function library(entries: readonly string[]): Options {
  return {
    entry: entries.map((name) => `src/${name}.ts`),
    format: "esm",
    target: "es2022",
    platform: "neutral",
    clean: true,
    async onSuccess() {
      for (const name of entries) writeFileSync(`dist/${name}.cjs`, `module.exports = require("./${name}.js");\n`);
    },
  };
}

/** tsup finds this file from each package's folder. */
export default defineConfig(library(["index"]));
