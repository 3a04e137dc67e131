import { defineConfig } from "vitest/config";

// Tests read sibling packages from source, so a change needs no rebuild before it is tested.
const conditions = ["@minorant/source"];

export default defineConfig({
  resolve: { conditions },
  ssr: { resolve: { conditions } },
  test: { include: ["**/test/**/*.test.ts"], testTimeout: 120_000, hookTimeout: 120_000 },
});
