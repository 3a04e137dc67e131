import { fileURLToPath } from "node:url";
import { defaultExclude, defineConfig } from "vitest/config";

// Tests read sibling packages from source, so a change needs no rebuild before it is tested. This is an alias and not
// the export condition, because worker threads would inherit the condition and cannot run TypeScript.
const source = fileURLToPath(new URL("packages/$1/src/index.ts", import.meta.url));

// Loading the sources anew for each file takes longer than most tests. These packages' tests mock nothing and do not
// care whether HiGHS is loaded, so they share their modules.
const SHARING =
  "packages/{bundle,cones,conic,core,formats,linalg,matrix,problem,qp,relaxations,solver,spectral}/test/**";

export default defineConfig({
  resolve: { alias: [{ find: /^@minorant\/([a-z]+)$/, replacement: source }] },
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: "100%",
    projects: [
      { extends: true, test: { name: "shared", include: [`${SHARING}/*.test.ts`], isolate: false } },
      {
        extends: true,
        test: { name: "isolated", include: ["**/test/**/*.test.ts"], exclude: [...defaultExclude, SHARING] },
      },
    ],
  },
});
