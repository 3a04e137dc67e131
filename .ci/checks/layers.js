// Checks that each package imports only from the layers below it, through public entries, and declares what it uses.
// No files import each other in a circle, not even for types.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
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
      return specifiersIn(path).map((specifier) => ({ path, specifier }));
    });
}

/** It takes the full parser: `ts.preProcessFile` only scans, and can mistake a regular expression for a string. */
function specifiersIn(path) {
  const specifiers = [];
  const visit = (node) => {
    const isCall = ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
    const literal = isCall
      ? node.arguments[0]
      : ts.isImportTypeNode(node)
        ? node.argument.literal
        : node.moduleSpecifier;
    if (literal && ts.isStringLiteralLike(literal)) specifiers.push(literal.text);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest));
  return specifiers;
}

/** The circles that a depth-first search closes in a list of edges `[from, to]`. */
function circlesOf(edges) {
  const circles = [];
  const finished = new Set();
  const visit = (node, trail) => {
    if (trail.includes(node)) circles.push([...trail.slice(trail.indexOf(node)), node]);
    else if (!finished.has(node)) {
      for (const next of new Set(edges.filter(([from]) => from === node).map(([, to]) => to)))
        visit(next, [...trail, node]);
      finished.add(node);
    }
  };
  for (const [from] of edges) visit(from, []);
  return circles;
}

function circleFaults({ name, folder }, imports) {
  const edges = imports
    .filter(({ specifier }) => specifier.startsWith("."))
    .map(({ path, specifier }) => [path, resolve(dirname(path), specifier.replace(/\.js$/, ".ts"))])
    .map((edge) => edge.map((path) => relative(join(folder, "src"), path)));
  return circlesOf(edges).map((circle) => `${name} imports in a circle: ${circle.join(" → ")}`);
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
  faults.push(...circleFaults(project, imports));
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
