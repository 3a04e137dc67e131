import { execFileSync } from "node:child_process";
import { copyFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { build, defineConfig, type Options } from "tsup";

/** Stand-ins for imports that would slow the start or cannot work in a bundle, by the package that imports them. */
const STAND_INS = [
  // Only subcommands that are other programs need it.
  { importer: /commander/, path: "node:child_process", contents: "" },
  // They build their tables when they are loaded, which is put off until a file is compressed.
  {
    importer: /formats/,
    path: "fflate/browser",
    contents: `export function Gunzip(take) { return new (require("fflate/browser").Gunzip)(take); }
      export const unzipSync = (bytes, options) => require("fflate/browser").unzipSync(bytes, options);`,
  },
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

const standIns: NonNullable<Options["esbuildPlugins"]>[number] = {
  name: "stand-ins",
  setup(build) {
    build.onResolve(
      { filter: /child_process|fflate|seek-bzip|piscina|import-url/ },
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
const THREAD_ENTRIES = {
  piscina: resolve("piscina"),
  worker: join(dirname(resolve("piscina")), "worker.js"),
  "block-thread": "src/threads/block.ts",
  "oracle-thread": "src/threads/oracle.ts",
  "solve-thread": "src/threads/solve.ts",
  "unpack-thread": "src/threads/unpack.ts",
  "sweep-thread": "src/threads/sweep.ts",
};

// Everything is bundled from source, so that dist needs no node_modules. It is CommonJS because only that can start
// from V8's code cache: see src/main.ts. A module behind `import()` is still evaluated only on demand.
const bundle = ({ isScript }: { isScript: boolean }): Options => ({
  format: "cjs",
  outExtension: () => ({ js: ".js" }),
  target: "node20",
  removeNodeProtocol: false,
  minifyWhitespace: true,
  // piscina needs its native addon only to change a thread's priority.
  noExternal: [/^(?!@napi-rs\/)/],
  external: [/^@napi-rs\//],
  esbuildPlugins: [standIns],
  esbuildOptions(options) {
    options.conditions = ["@minorant/source"];
    options.lineLimit = 200;
    // Its CommonJS build looks for highs.wasm beside the bundle.
    options.alias = { highs: resolve("highs") };
    if (!isScript) return;
    // A script cannot call `import()`, so that of one of Node's modules has to become `require`.
    options.supported = { "dynamic-import": false };
    options.define = { ...options.define, "import.meta.url": "programUrl" };
  },
});

export default defineConfig({
  ...bundle({ isScript: true }),
  entry: { program: "src/frame/program.ts" },
  clean: true,
  async onSuccess() {
    await build({ ...bundle({ isScript: false }), config: false, entry: { main: "src/main.ts", ...THREAD_ENTRIES } });
    copyFileSync(resolve("highs/runtime"), "dist/highs.wasm");
    copyFileSync(join(dirname(resolve("highs")), "../LICENSE"), "dist/highs.LICENSE");
    writeFileSync("dist/package.json", '{ "type": "commonjs" }\n');
    execFileSync(process.execPath, ["--eval", 'require("./dist/main.js").writeCodeCache()']);
  },
});
