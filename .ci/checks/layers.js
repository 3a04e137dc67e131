// Checks that each package imports only from the layers below it, through public entries, and declares what it uses.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import ts from "typescript";
import { projects } from "./workspace.js";

/** From the bottom up. */
const LAYERS = [
  ...[
    "core",
    "matrix",
    "kernels",
    "linalg",
    "cones",
    "modifications",
    "problem",
    "qp",
    "bundle",
    "conic",
    "augmented",
    "spectral",
  ],
  ...["formats", "solver", "relaxations", "integer", "decomposition", "task", "modeling", "parallel", "facade"],
];

function importsOf(folder) {
  return readdirSync(join(folder, "src"), { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .flatMap((file) => {
      const path = join(folder, "src", file);
      const { importedFiles } = ts.preProcessFile(readFileSync(path, "utf8"));
      return importedFiles.map(({ fileName }) => ({ path, specifier: fileName }));
    });
}

function faultOf({ name, group, folder }, declared, { path, specifier }) {
  if (specifier.startsWith("."))
    return resolve(dirname(path), specifier).startsWith(folder) ? "" : "leaves the package";
  if (specifier.startsWith("node:")) return group === "apps" || name === "parallel" ? "" : "needs Node";
  if (!declared.includes(packageOf(specifier))) return "is not declared";
  if (!specifier.startsWith("@minorant/") || group === "apps") return "";
  const layer = LAYERS.indexOf(specifier.slice("@minorant/".length));
  return layer >= 0 && layer < LAYERS.indexOf(name) ? "" : "is not the entry of a lower layer";
}

const packageOf = (specifier) => specifier.match(/^(@[^/]+\/)?[^/]+/)[0];

const faults = [];
for (const project of projects) {
  const { dependencies, peerDependencies, devDependencies } = project.manifest;
  // An app is bundled, so it may take its code from its development dependencies.
  const declared = Object.keys({
    ...dependencies,
    ...peerDependencies,
    ...(project.group === "apps" && devDependencies),
  });
  const imports = importsOf(project.folder);
  for (const entry of imports) {
    const fault = faultOf(project, declared, entry);
    if (fault) faults.push(`${entry.path}: ${entry.specifier} ${fault}`);
  }
  for (const name of Object.keys(dependencies ?? {})) {
    if (!imports.some(({ specifier }) => packageOf(specifier) === name))
      faults.push(`${project.name} does not use ${name}`);
  }
}
if (faults.length > 0) {
  console.error(faults.join("\n"));
  process.exit(1);
}
console.log(`layers: the imports of ${projects.length} packages are in order`);
