// Compares each built package's public types with its committed api.snap. With --update it writes the snapshots.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { projects } from "./workspace.js";

/** The declarations without comments and private members, and with one exported name on each line. */
function publicTypes(file) {
  const source = ts.createSourceFile(file, readFileSync(file, "utf8"), ts.ScriptTarget.Latest);
  return ts
    .createPrinter({ removeComments: true })
    .printFile(source)
    .replace(/^ +private .*;\n/gm, "")
    .replace(/^export \{ (.*) \}/gm, (_, names) => `export {\n    ${names.split(", ").sort().join(",\n    ")}\n}`);
}

const changed = [];
for (const { name, folder } of projects.filter(({ group }) => group === "packages")) {
  const snapshot = join(folder, "api.snap");
  const types = publicTypes(join(folder, "dist", "index.d.ts"));
  if (process.argv.includes("--update")) writeFileSync(snapshot, types);
  else if (!existsSync(snapshot) || readFileSync(snapshot, "utf8") !== types) changed.push(name);
}
if (changed.length > 0) {
  console.error(`The public types of ${changed.join(", ")} have changed. Run "npm run api" and review the difference.`);
  process.exit(1);
}
console.log("api: the public types match their snapshots");
