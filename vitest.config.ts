import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

// Tests read sibling packages from source, so a change needs no rebuild before it is tested. This is an alias and not
// the export condition, because worker threads would inherit the condition and cannot run TypeScript.
const source = fileURLToPath(new URL("packages/$1/src/index.ts", import.meta.url));

export default defineConfig({
  resolve: { alias: [{ find: /^@minorant\/([a-z]+)$/, replacement: source }] },
  test: { include: ["**/test/**/*.test.ts"], testTimeout: 120_000, hookTimeout: 120_000, maxWorkers: "100%" },
});
