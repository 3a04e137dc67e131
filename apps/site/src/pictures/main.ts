// Draws the pictures that are named as arguments, or all, into docs/pictures. The packages must have been built.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../paths.js";
import { benchmarksPicture, readRaces } from "./benchmarks.js";
import { cutsPicture } from "./cuts.js";
import { blocksPicture, boundsPicture } from "./decomposition.js";

const PICTURES: Readonly<Record<string, () => string | Promise<string>>> = {
  cuts: cutsPicture,
  blocks: blocksPicture,
  bounds: boundsPicture,
  benchmarks: () => benchmarksPicture(readRaces(readFileSync(join(ROOT, "docs/benchmarks.md"), "utf8"))),
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PICTURES);
const unknown = names.find((name) => !Object.hasOwn(PICTURES, name));
if (unknown !== undefined) {
  console.error(`There is no picture "${unknown}". The pictures are ${Object.keys(PICTURES).join(", ")}.`);
  process.exit(2);
}

mkdirSync(join(ROOT, "docs/pictures"), { recursive: true });
for (const name of names) {
  const path = `docs/pictures/${name}.svg`;
  writeFileSync(join(ROOT, `${path}.new`), await PICTURES[name]());
  renameSync(join(ROOT, `${path}.new`), join(ROOT, path));
  console.log(path);
}
