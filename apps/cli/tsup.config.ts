import { defineConfig } from "tsup";

// Everything is bundled from source, so that dist needs no node_modules. Each command is a chunk that loads on demand.
export default defineConfig({
  entry: ["src/main.ts"],
  format: "esm",
  target: "node20",
  clean: true,
  splitting: true,
  noExternal: [/./],
  // CommonJS dependencies call `require` for Node's own modules.
  banner: {
    js: 'import { createRequire as bundleRequire } from "node:module"; const require = bundleRequire(import.meta.url);',
  },
  esbuildOptions(options) {
    options.conditions = ["@minorant/source"];
  },
});
