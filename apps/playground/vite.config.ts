import { defaultClientConditions, defineConfig } from "vite";

export default defineConfig(({ mode }) => ({
  // Relative links, so that the page works from any folder of any server.
  base: "./",
  // A build takes the packages as they are published. Development takes their sources, so that edits show at once.
  resolve: { conditions: [...(mode === "development" ? ["@minorant/source"] : []), ...defaultClientConditions] },
  // As a module, the worker can leave HiGHS unloaded until a problem needs it.
  worker: { format: "es" },
  // For older targets, Vite would rewrite light-dark() into variables that only its own style sheets define.
  build: {
    cssTarget: ["chrome123", "firefox120", "safari17.5"],
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1000,
  },
}));
