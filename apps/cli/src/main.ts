#!/usr/bin/env node
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";
import type * as Program from "./frame/program.js";

// Compiling the program takes longer than many a solve, so the build stores its bytecode. Under another version of
// Node the cache is not found, or V8 rejects it, and the program is compiled as usual.

const PROGRAM = join(__dirname, "program.js");
const CODE_CACHE = join(__dirname, `program-${process.platform}-${process.arch}-${process.versions.v8}.cache`);

/** A script has neither `import.meta.url` nor `import()`, so it is handed both beside the names of CommonJS. */
function compile(cachedData?: Buffer): Script {
  const source = `(function (module, require, __dirname, programUrl, importModule) {${readFileSync(PROGRAM, "utf8")}\n})`;
  return new Script(source, { filename: PROGRAM, cachedData });
}

export function importModule(specifier: string): Promise<unknown> {
  return import(specifier);
}

/** For the build. V8 compiles a function at its first call unless told otherwise, and caches only what it compiled. */
export function writeCodeCache(): void {
  const { setFlagsFromString } = require("node:v8") as typeof import("node:v8");
  setFlagsFromString("--no-lazy");
  const script = compile();
  setFlagsFromString("--lazy");
  writeFileSync(CODE_CACHE, script.createCachedData());
}

if (require.main === module) {
  const program = { exports: {} as typeof Program };
  const load = compile(existsSync(CODE_CACHE) ? readFileSync(CODE_CACHE) : undefined).runInThisContext();
  load(program, require, __dirname, pathToFileURL(PROGRAM).href, importModule);
  // All output is written synchronously, so nothing is lost, and a timer in a user's module cannot keep us alive.
  program.exports.runProgram(process.argv.slice(2)).then(process.exit);
}
