// Uses the package minorant in a folder where it is installed: from Node, from TypeScript, and in a browser bundle.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { root, run, tool } from "./workspace.js";

const MAX_BUNDLE_BYTES = 90_000;

/** It reaches every entry, HiGHS and a worker thread. All answers are known in closed form. */
const PROGRAM = `
import assert from "node:assert/strict";
import { decompose, InputError, loadHighs, Model, maxCut, minimize, optimize, readProblem, solve, Task } from "minorant";
import { cholesky, DenseMatrix } from "minorant/linalg";
import { atLeast, Model as SameModel } from "minorant/modeling";
import { minimizeModule } from "minorant/parallel";

const near = (value: number, expected: number) => assert.ok(Math.abs(value - expected) < 1e-4, \`\${value}\`);
const lp = "Minimize\\n x + 2 y\\nSubject To\\n a: x <= 2\\n b: y <= 2\\n link: x + y >= 2.5\\n";

async function main() {
  near(minimize({ dimension: 1, lower: 3, evaluate: ([y]) => ({ value: y, subgradient: [1] }) }).value, 3);
  near(solve(readProblem(lp + "End")).objective, 3);
  near(decompose(readProblem(lp + "End"), { blocks: [{ rows: ["a"] }, { rows: ["b"] }] }).objective, 3);
  await loadHighs();
  near(optimize(readProblem(lp + "General\\n x y\\nEnd")).objective, 4);
  near(maxCut({ nodes: 3, from: [0, 1], to: [1, 2] }).objective, 2);
  near(cholesky(DenseMatrix.fromRows([[4]])).solve(Float64Array.of(8))[0], 2);
  near((await minimizeModule("sum.mjs", { threads: 2 })).value, 2);
  assert.throws(() => solve({ costs: [1, 2], lower: [0] }), InputError);
  assert.equal(Model, SameModel);
  assert.ok(new Task() && atLeast(0));
}
void main();
`;

const SUM = `const distance = (to) => ({ evaluate: ([y]) => ({ value: Math.abs(y - to), subgradient: [Math.sign(y - to)] }) });
export default { dimension: 1, functions: [distance(1), distance(3)] };`;

/** Compiles the program as an ES module, as CommonJS and for a bundler, and runs the first two. */
export function checkFacade(folder) {
  writeFileSync(join(folder, "sum.mjs"), SUM);
  for (const extension of ["mts", "cts"]) writeFileSync(join(folder, `program.${extension}`), PROGRAM);
  const common = ["--strict", "--skipLibCheck", "--esModuleInterop", "--target", "es2022", "--types", "node"];
  const compile = (...args) =>
    run(tool("tsc"), [...common, "--typeRoots", join(root, "node_modules", "@types"), ...args], folder);
  compile("--module", "node16", "program.mts", "program.cts");
  compile("--module", "esnext", "--moduleResolution", "bundler", "--noEmit", "program.mts");
  for (const extension of ["mjs", "cjs"]) run("node", [`program.${extension}`], folder);
}

/** Returns the gzipped size of a browser bundle that imports only `minimize`. */
export function checkBrowserBundle(folder) {
  const { outputFiles, metafile } = buildSync({
    stdin: { contents: 'export { minimize } from "minorant";', resolveDir: folder },
    ...{ bundle: true, minify: true, format: "esm", platform: "browser", write: false, metafile: true },
  });
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.entries(output.inputs));
  assert.ok(!inputs.some(([path, { bytesInOutput }]) => /highs/.test(path) && bytesInOutput > 0), "It holds HiGHS.");
  const bytes = gzipSync(outputFiles[0].contents).length;
  assert.ok(bytes < MAX_BUNDLE_BYTES, `It has ${bytes} bytes.`);
  return bytes;
}
