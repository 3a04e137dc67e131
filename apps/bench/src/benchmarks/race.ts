import { existsSync, readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "@minorant/core";
import type { Benchmark } from "../benchmark.js";
import { runRace } from "../rivals.js";

const SUFFIX = ".dat-s";
const DEFAULT_LIMIT = 120;

function parse([folder, ...rest]: readonly string[]): { folder: string; names: string[]; limit: number } {
  if (!folder || !existsSync(folder) || !statSync(folder).isDirectory())
    throw new InputError("The race needs a folder of SDPA files.");
  const all = readdirSync(folder).flatMap((file) => (file.endsWith(SUFFIX) ? [file.slice(0, -SUFFIX.length)] : []));
  const limit = Number(rest.find((arg) => Number(arg) > 0) ?? DEFAULT_LIMIT);
  const given = rest.filter((arg) => !(Number(arg) > 0)).flatMap((arg) => arg.split(","));
  const missing = given.find((name) => !all.includes(name)) ?? (all.length === 0 ? "*" : undefined);
  if (missing !== undefined) throw new InputError(`There is no file ${missing}${SUFFIX} in ${folder}.`);
  return { folder: resolve(folder), names: given.length > 0 ? given : all.sort(), limit };
}

export const race: Benchmark = {
  name: "race",
  summary:
    "Whole processes beside csdp and dsdp5, if on the PATH. Arguments: a folder of SDPA files, names, seconds (120)",
  run(args) {
    const { folder, names, limit } = parse(args);
    runRace(
      names.map((name) => ({ name, files: () => [join(folder, name + SUFFIX)] })),
      limit,
    );
  },
};
