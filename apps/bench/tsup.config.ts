import { defineConfig } from "tsup";

// The packages are bundled from source, so a change can be timed without building them first.
export default defineConfig({
  entry: ["src/main.ts"],
  format: "esm",
  target: "node20",
  clean: true,
  // Only parallel is not, as its threads run the files of its own build.
  noExternal: [/^@minorant\/(?!parallel)/],
  esbuildOptions(options) {
    options.conditions = ["@minorant/source"];
  },
});
