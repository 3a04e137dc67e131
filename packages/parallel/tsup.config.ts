import { defineConfig, type Options } from "tsup";

const shared: Options = { format: "esm", target: "node20", removeNodeProtocol: false };
// The entries named after threads are the programs of the worker threads: see src/pool.ts.
const entry = [
  "src/index.ts",
  "src/files.ts",
  "src/watchdog.ts",
  "src/wire.ts",
  "src/block-thread.ts",
  "src/solve-thread.ts",
  "src/sweep-thread.ts",
];
const ORACLE_THREAD = "src/oracle-thread.ts";

export default defineConfig([
  { ...shared, entry, dts: { entry: [...entry, ORACLE_THREAD] }, clean: ["!oracle-thread.js"] },
  // It needs only the error classes of @minorant/matrix, and loading all of that would double the start of a thread.
  {
    ...shared,
    entry: [ORACLE_THREAD],
    noExternal: ["@minorant/matrix"],
    esbuildOptions(options) {
      options.conditions = ["@minorant/source"];
    },
  },
]);
