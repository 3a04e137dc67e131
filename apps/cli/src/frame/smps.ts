// SMPS has three files, and a command is given any one of them.
import { readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "@minorant/core";
import { type ReadOptions, readSmps, type SmpsPart, smpsPartOfName } from "@minorant/formats";
import { type StochasticProgram, TooManyScenariosError } from "@minorant/problem";
import { readInput } from "./files.js";
import { errorCode } from "./terminal.js";

const EXTENSIONS: Record<SmpsPart, string> = { core: ".cor or .core", time: ".tim or .time", stoch: ".sto or .stoch" };

const EXTENSION = /\.[^.]+(\.(gz|bz2|xz|zip))?$/i;

/** The file beside `path` that has the same name up to its extension, and that `fits`. A plain one comes first. */
export function findBeside(path: string, fits: (name: string) => boolean): string | undefined {
  const stem = basename(path).replace(EXTENSION, "");
  let names: string[];
  try {
    names = readdirSync(dirname(path)).filter(fits).sort();
  } catch (error) {
    if (errorCode(error)) return undefined;
    throw error;
  }
  // Files that have been through DOS differ in their capitals.
  const name =
    names.find((other) => other.replace(EXTENSION, "") === stem) ??
    names.find((other) => other.replace(EXTENSION, "").toLowerCase() === stem.toLowerCase());
  return name && join(dirname(path), name);
}

function findPart(path: string, part: SmpsPart): string | undefined {
  return smpsPartOfName(path) === part ? path : findBeside(path, (name) => smpsPartOfName(name) === part);
}

/** Whether `path` is a core file with neither of the other two beside it. It is then a problem in MPS. */
export function isLoneCore(path: string): boolean {
  return smpsPartOfName(path) === "core" && !findPart(path, "time") && !findPart(path, "stoch");
}

/** The paths of all three files. */
export function smpsPaths(path: string): Record<SmpsPart, string> {
  const find = (part: SmpsPart) => {
    // Some collections keep the core as an ordinary MPS file.
    const found = findPart(path, part) ?? (part === "core" && findBeside(path, (name) => /\.mps(\.\w+)?$/i.test(name)));
    if (found) return found;
    const wanted = `${basename(path).replace(EXTENSION, "")}${EXTENSIONS[part]}`;
    throw new InputError(`${path}: The ${part} file of SMPS is missing. There is no ${wanted} beside it.`);
  };
  return { core: find("core"), time: find("time"), stoch: find("stoch") };
}

/** A reader for one of the three files, whose `name` is its path. It reads the other two. */
export function readStochastic(bytes: Uint8Array, { name = "", ...options }: ReadOptions): StochasticProgram {
  const names = smpsPaths(name);
  const contentOf = (path: string) => (path === name ? bytes : readInput(path, (content) => content));
  const sources = { core: contentOf(names.core), time: contentOf(names.time), stoch: contentOf(names.stoch) };
  return readSmps(sources, { ...options, names });
}

/** Adds the file and the way out to a refusal of too many scenarios. */
export function adviseSampling(error: unknown, path: string, advice: string): unknown {
  if (error instanceof TooManyScenariosError) error.message = `${path}: ${error.message} ${advice}`;
  return error;
}
