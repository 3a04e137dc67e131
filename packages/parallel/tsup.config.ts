import { defineConfig } from "tsup";

// The further entries are the programs of the worker threads: see src/pool.ts.
export default defineConfig({
  entry: ["src/index.ts", "src/oracle-thread.ts", "src/solve-thread.ts", "src/sweep-thread.ts"],
  format: "esm",
  target: "node20",
  removeNodeProtocol: false,
  dts: true,
  clean: true,
});
