import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { defineConfig, type Options } from "tsup";

/** Stand-ins for two imports that would take a fifth of the start, by the package that imports them. */
const STAND_INS = [
  // Only subcommands that are other programs need it.
  { importer: /commander/, path: "node:child_process", contents: "" },
  // It builds its tables when it is loaded, which is put off until a file is gzipped.
  {
    importer: /formats/,
    path: "fflate/browser",
    contents: 'export function Gunzip(take) { return new (require("fflate/browser").Gunzip)(take); }',
  },
];

const standIns: NonNullable<Options["esbuildPlugins"]>[number] = {
  name: "stand-ins",
  setup(build) {
    build.onResolve({ filter: /child_process|fflate/ }, ({ path, importer, resolveDir, namespace }) => {
      const standIn = STAND_INS.find((candidate) => candidate.path === path && candidate.importer.test(importer));
      if (!standIn || namespace !== "file") return undefined;
      return { path, namespace: "stand-in", pluginData: { contents: standIn.contents, resolveDir } };
    });
    build.onLoad({ filter: /./, namespace: "stand-in" }, ({ pluginData }) => pluginData);
  },
};

// Everything is bundled from source, so that dist needs no node_modules. It is CommonJS because only that can start
// from V8's code cache: see src/main.ts. A module behind `import()` is still evaluated only on demand.
export default defineConfig({
  entry: { main: "src/main.ts", program: "src/frame/program.ts" },
  format: "cjs",
  outExtension: () => ({ js: ".js" }),
  target: "node20",
  clean: true,
  removeNodeProtocol: false,
  minifyWhitespace: true,
  noExternal: [/./],
  esbuildPlugins: [standIns],
  esbuildOptions(options) {
    options.conditions = ["@minorant/source"];
    options.lineLimit = 200;
    // A script cannot call `import()`, so that of one of Node's modules has to become `require`.
    options.supported = { "dynamic-import": false };
  },
  async onSuccess() {
    writeFileSync("dist/package.json", '{ "type": "commonjs" }\n');
    execFileSync(process.execPath, ["--eval", 'require("./dist/main.js").writeCodeCache()']);
  },
});
