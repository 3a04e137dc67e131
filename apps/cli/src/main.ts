#!/usr/bin/env node
import { existsSync, openSync, readSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";
import type * as Program from "./frame/program.js";

// Compiling the program takes longer than many a solve, and so does reading all its bytecode. So the build cuts it into
// parts and stores the bytecode of each, and a part is loaded when one of its names is first used. Under another
// version of Node the cache is not found, or V8 rejects it, and the parts are compiled as usual.

/** Where the parts lie in program.js. */
export interface Layout {
  /** The addresses of the modules from which a run or a thread starts. */
  readonly starts: Readonly<Record<string, string>>;
  /** The first byte of each part, and the end of the last. */
  readonly offsets: readonly number[];
  readonly lines: readonly number[];
}

/** The build fills it in. */
declare const LAYOUT: Layout;

type Exports = Record<string | symbol, unknown>;

const { starts, offsets, lines } = LAYOUT;
const PROGRAM = join(__dirname, "program.js");
const PROGRAM_URL = pathToFileURL(PROGRAM).href;
const CODE_CACHE = join(__dirname, `program-${process.platform}-${process.arch}-${process.versions.v8}.cache`);
const PARTS = offsets.length - 1;
/** V8 takes only bytecode that was made under its present flags, and frame/fused.ts may set one during a run. */
const FLAG_SETS = process.versions.v8.startsWith("11.") ? ["", "--experimental-wasm-relaxed-simd"] : [""];

function read(file: number, start: number, end: number): Buffer {
  const bytes = Buffer.allocUnsafeSlow(end - start);
  if (readSync(file, bytes, 0, bytes.length, start) < bytes.length) {
    throw new Error(`A file in ${__dirname} is cut short. Install Minorant again.`);
  }
  return bytes;
}

const program = openSync(PROGRAM, "r");
/** It holds the bytecode of every part under each set of flags, after a table of their offsets. */
const cache = existsSync(CODE_CACHE) ? openSync(CODE_CACHE, "r") : undefined;
const TABLE_BYTES = 4 * (FLAG_SETS.length * PARTS + 1);
const table = cache === undefined ? undefined : new Uint32Array(read(cache, 0, TABLE_BYTES).buffer);
let flagSet = 0;

function compile(part: number, cachedData?: Buffer): Script {
  const source = read(program, offsets[part], offsets[part + 1]).toString();
  return new Script(source, { filename: PROGRAM, lineOffset: lines[part], cachedData });
}

function compileFromCache(part: number): Script {
  if (cache === undefined || !table || flagSet === FLAG_SETS.length) return compile(part);
  const at = flagSet * PARTS + part;
  const script = compile(part, read(cache, table[at], table[at + 1]));
  if (script.cachedDataRejected) flagSet++;
  return script;
}

const parts: (() => Exports)[][] = [];
const modules = new Map<string, Exports>();
const standIns = new Map<string, Exports>();

/** `require` for the parts, which name each other's modules as "part:folder:module". */
function load(address: string): Exports {
  if (!address.startsWith("part:")) return require(address);
  let exports = modules.get(address);
  if (exports) return exports;
  const [, part, index] = address.split(":").map(Number);
  if (!parts[part]) {
    const module = { exports: [] };
    // A script has neither `import.meta.url` nor `import()`, so it is handed both beside the names of CommonJS.
    compileFromCache(part).runInThisContext()(module, load, loadLazily, __dirname, PROGRAM_URL, importModule);
    parts[part] = module.exports;
  }
  exports = parts[part][index]();
  modules.set(address, exports);
  return exports;
}
load.resolve = require.resolve;

/** Stands for a module until a name is read. The name then becomes a plain property, which costs a hot loop nothing. */
function loadLazily(address: string): Exports {
  let standIn = standIns.get(address);
  if (standIn) return standIn;
  const get = (_: object, name: string | symbol, receiver: object) => {
    const value = load(address)[name];
    Object.defineProperty(receiver, name, { value });
    return value;
  };
  standIn = Object.create(new Proxy({}, { get })) as Exports;
  standIns.set(address, standIn);
  return standIn;
}

/** The exports of the program, or of one of its threads. */
export function start(name: string): unknown {
  return load(starts[name]);
}

export function importModule(specifier: string): Promise<unknown> {
  return import(specifier);
}

/** For the build. V8 compiles a function at its first call unless told otherwise, and caches only what it compiled. */
export function writeCodeCache(): void {
  const { setFlagsFromString } = require("node:v8") as typeof import("node:v8");
  const pieces = FLAG_SETS.flatMap((flags) => {
    setFlagsFromString(`${flags} --no-lazy`);
    const scripts = Array.from({ length: PARTS }, (_, part) => compile(part));
    setFlagsFromString("--lazy");
    return scripts.map((script) => script.createCachedData());
  });
  const ends = [TABLE_BYTES];
  for (const [k, { length }] of pieces.entries()) ends.push(ends[k] + length);
  writeFileSync(CODE_CACHE, Buffer.concat([new Uint8Array(Uint32Array.from(ends).buffer), ...pieces]));
}

if (require.main === module) {
  // All output is written synchronously, so nothing is lost, and a timer in a user's module cannot keep us alive.
  (start("program") as typeof Program).runProgram(process.argv.slice(2)).then(process.exit);
}
