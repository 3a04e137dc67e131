import { defineConfig } from "tsup";

// The packages are bundled from source, so a change can be timed without building them first.
export default defineConfig({
  entry: ["src/main.ts"],
  format: "esm",
  target: "node20",
  clean: true,
  noExternal: [/^@minorant\//],
  esbuildOptions(options) {
    options.conditions = ["@minorant/source"];
  },
});
