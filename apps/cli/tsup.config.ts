import { execFileSync } from "node:child_process";
import { copyFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { defineConfig, type Options } from "tsup";
import { bundleParts } from "./scripts/parts.js";

/** Stand-ins for imports that would slow the start or cannot work in a bundle, by the package that imports them. */
const STAND_INS = [
  // Only subcommands that are other programs need it.
  { importer: /commander/, path: "node:child_process", contents: "" },
  // A default import would load it at once, and it builds its tables when it is loaded.
  {
    importer: /formats/,
    path: "@openpgp/seek-bzip",
    contents: 'export default { decode: (...all) => require("@openpgp/seek-bzip").decode(...all) };',
  },
  // It has a file of its own, which only a run with threads reads.
  { importer: /parallel/, path: "piscina", contents: 'export const Piscina = require(__dirname + "/piscina.js");' },
  // The program cannot call `import()` itself.
  {
    importer: /parallel/,
    path: "./import-url.js",
    contents: 'export const importUrl = (url) => require(__dirname + "/main.js").importModule(url);',
  },
];

type Plugin = NonNullable<Options["esbuildPlugins"]>[number];

const standIns: Plugin = {
  name: "stand-ins",
  setup(build) {
    build.onResolve(
      { filter: /child_process|seek-bzip|piscina|import-url/ },
      ({ path, importer, resolveDir, namespace }) => {
        const standIn = STAND_INS.find((candidate) => candidate.path === path && candidate.importer.test(importer));
        if (!standIn || namespace !== "file") return undefined;
        return { path, namespace: "stand-in", pluginData: { contents: standIn.contents, resolveDir } };
      },
    );
    build.onLoad({ filter: /./, namespace: "stand-in" }, ({ pluginData }) => pluginData);
  },
};

const { resolve } = createRequire(import.meta.url);

/** What runs on threads, under the names that piscina and @minorant/parallel look for beside themselves. */
const SMALL_THREADS = {
  piscina: resolve("piscina"),
  worker: join(dirname(resolve("piscina")), "worker.js"),
  "oracle-thread": "src/threads/oracle.ts",
  "unpack-thread": "src/threads/unpack.ts",
  "sweep-thread": "src/threads/sweep.ts",
};
/** These run the solvers, so they share the program's parts and bytecode. */
const SOLVING_THREADS = { "block-thread": "src/threads/block.ts", "solve-thread": "src/threads/solve.ts" };

// Everything is bundled from source, so that dist needs no node_modules. It is CommonJS because only that can start
// from V8's code cache: see src/main.ts.
const FROM_SOURCE = {
  conditions: ["@minorant/source"],
  minifyWhitespace: true,
  lineLimit: 200,
  // Its CommonJS build looks for highs.wasm beside the bundle.
  alias: { highs: resolve("highs") },
};

let programText = "";

/** Bundles the program before main.ts, which is told where its parts lie. */
const program: Plugin = {
  name: "program",
  async setup({ esbuild, initialOptions }) {
    const options = {
      ...FROM_SOURCE,
      platform: "node" as const,
      format: "cjs" as const,
      target: "node20",
      // A script cannot call `import()`, so it has to become `require`.
      supported: { "dynamic-import": false },
      define: { "import.meta.url": "programUrl" },
      plugins: [standIns],
    };
    const entries = { program: "src/frame/program.ts", ...SOLVING_THREADS };
    const { text, layout } = await bundleParts(esbuild, options, entries);
    programText = text;
    initialOptions.define = { ...initialOptions.define, LAYOUT: JSON.stringify(layout) };
  },
};

export default defineConfig({
  entry: { main: "src/main.ts", ...SMALL_THREADS },
  format: "cjs",
  outExtension: () => ({ js: ".js" }),
  target: "node20",
  removeNodeProtocol: false,
  clean: true,
  // piscina needs its native addon only to change a thread's priority.
  noExternal: [/^(?!@napi-rs\/)/],
  external: [/^@napi-rs\//],
  esbuildPlugins: [standIns, program],
  esbuildOptions(options) {
    Object.assign(options, FROM_SOURCE);
  },
  async onSuccess() {
    writeFileSync("dist/program.js", programText);
    for (const name of Object.keys(SOLVING_THREADS)) {
      writeFileSync(`dist/${name}.js`, `module.exports = require("./main.js").start("${name}");\n`);
    }
    copyFileSync(resolve("highs/runtime"), "dist/highs.wasm");
    copyFileSync(join(dirname(resolve("highs")), "../LICENSE"), "dist/highs.LICENSE");
    writeFileSync("dist/package.json", '{ "type": "commonjs" }\n');
    execFileSync(process.execPath, ["--eval", 'require("./dist/main.js").writeCodeCache()']);
  },
});
