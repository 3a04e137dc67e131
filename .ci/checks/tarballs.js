// Packs the built packages, lints the tarballs, and uses them outside the checkout as a user would.
import assert from "node:assert/strict";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { checkBrowserBundle, checkFacade } from "./facade.js";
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
  const whole = join(
    scratch,
    run("npm", ["pack", "--ignore-scripts", "--pack-destination", scratch]).trim().split("\n").at(-1),
  );
  for (const path of [whole, ...published.map(tarball)]) {
    run(tool("publint"), ["run", path, "--strict"]);
    if (!path.includes("minorant-cli-")) run(tool("attw"), [path, "--profile", "node16"]);
  }
  console.log(`tarballs: ${published.length + 1} pass publint and attw`);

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

  const all = install("all", [whole, ...published.filter(({ group }) => group === "packages").map(tarball)]);
  checkCommandLine(all);
  checkFacade(all);
  console.log(`samples: ${checkSamples(all)} compile and run`);

  // Its script `prepare` builds a fresh clone, for which this checkout's results may serve.
  process.env.TURBO_CACHE_DIR = join(root, ".turbo", "cache");
  const git = install("git", [`git+${pathToFileURL(root)}`]);
  checkCommandLine(git);
  checkFacade(git);
  console.log(`git: minorant installs from its URL, and minimize alone is ${checkBrowserBundle(git)} bytes gzipped`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
