import { defineConfig } from "tsup";

// One program for each example. They import the built packages, as a user's program would.
export default defineConfig({ entry: ["src/*.ts"], format: "esm", target: "node20", clean: true, splitting: false });
