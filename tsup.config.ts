import { defineConfig } from "tsup";

/** The build of every library package. tsup finds this file from each package's folder. */
export default defineConfig({
  entry: ["src/index.ts"],
  format: "esm",
  target: "es2022",
  platform: "neutral",
  dts: true,
  clean: true,
});
