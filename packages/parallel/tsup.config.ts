import { defineConfig } from "tsup";
import { library } from "../../tsup.config.js";

// The entries named after threads are the programs of the worker threads: see src/pool.ts.
const threads = ["block", "oracle", "solve", "sweep"].map((name) => `${name}-thread`);

export default defineConfig({
  ...library(["index", "files", "watchdog", "wire", ...threads]),
  platform: "node",
  target: "node20",
  removeNodeProtocol: false,
});
