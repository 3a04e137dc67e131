// Packs the built packages, lints the tarballs, and uses them outside the checkout as a user would.
import assert from "node:assert/strict";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { checkSamples } from "./samples.js";
import { projects, root, run, tool } from "./workspace.js";

const published = projects.filter(({ manifest }) => !manifest.private);
const scratch = mkdtempSync(join(tmpdir(), "minorant-"));
const tarball = ({ name, manifest }) => join(scratch, `minorant-${name}-${manifest.version}.tgz`);

/** The tarballs of a package and of all that it needs, since none of them comes from a registry. */
function closure(name) {
  const project = published.find((candidate) => candidate.name === name);
  const siblings = Object.keys(project.manifest.dependencies ?? {}).filter((key) => key.startsWith("@minorant/"));
  return [...new Set([tarball(project), ...siblings.flatMap((key) => closure(key.slice("@minorant/".length)))])];
}

function install(name, specifiers) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  run("npm", ["install", "--no-audit", "--no-fund", "--prefer-offline", ...specifiers], folder);
  return folder;
}

const evaluate = (folder, code) => Number(run("node", ["--input-type=module", "--eval", code], folder));

/** The max-cut bound of a pentagon is known in closed form, and the integer program needs HiGHS. */
function checkCommandLine(folder) {
  const objective = (...args) =>
    JSON.parse(run(join(folder, "node_modules", ".bin", "minorant"), [...args, "--json"], folder)).objective;
  writeFileSync(join(folder, "pentagon.txt"), "5 5\n1 2 1\n2 3 1\n3 4 1\n4 5 1\n5 1 1\n");
  writeFileSync(join(folder, "whole.lp"), "Maximize\n x + y\nSubject To\n 2 x + 2 y <= 7\nGeneral\n x y\nEnd\n");
  assert.ok(Math.abs(objective("maxcut", "pentagon.txt") - (25 + 5 * Math.sqrt(5)) / 8) < 1e-3);
  assert.equal(objective("solve", "whole.lp"), 3);
}

try {
  run("npx", [
    "-y",
    "pnpm@10.34.9",
    ...published.map(({ manifest }) => `--filter=${manifest.name}`),
    "pack",
    "--pack-destination",
    scratch,
  ]);
  for (const project of published) {
    run(tool("publint"), ["run", tarball(project), "--strict"]);
    if (project.group === "packages") run(tool("attw"), [tarball(project), "--profile", "esm-only"]);
  }
  console.log(`tarballs: ${published.length} pass publint and attw`);

  const linalg = `import { cholesky } from "@minorant/linalg"; import { DenseMatrix } from "@minorant/matrix";
    console.log(String(cholesky(DenseMatrix.fromRows([[4, 0], [0, 1]])).solve(Float64Array.of(8, 1))[0]));`;
  assert.equal(evaluate(install("linalg", closure("linalg")), linalg), 2);

  const solver = install("solver", closure("solver"));
  const minimum = `import { minimize } from "@minorant/solver";
    console.log(String(minimize({ dimension: 1, lower: 3, evaluate: ([y]) => ({ value: y, subgradient: [1] }) }).value));`;
  assert.equal(evaluate(solver, minimum), 3);
  assert.ok(!existsSync(join(solver, "node_modules", "highs")), "The solver alone must not bring HiGHS.");

  checkCommandLine(install("cli", closure("cli")));
  console.log("tarballs: linalg, solver and the command line each work alone");

  console.log(`samples: ${checkSamples(install("all", published.map(tarball)))} compile and run`);

  checkCommandLine(install("git", [`git+${pathToFileURL(root)}`]));
  console.log("git: the command line installs from the repository's URL");
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
