import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { fingerprintOf } from "../src/fingerprint.js";
import { withCheckpoints } from "../src/index.js";
import { moduleFingerprint } from "../src/oracles/module.js";
import { sourcesOf } from "../src/oracles/sources.js";

const folder = mkdtempSync(join(tmpdir(), "minorant-"));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const MAIN = `// import "./old.mjs";
import /* split */ "./a.mjs";
export * from "./%C3%A9.mjs?version=2";
const data = [await import("./data.json"), require("./b.cjs"), import("node:fs")];`;
for (const name of ["old.mjs", "a.mjs", "é.mjs", "b.cjs"]) file(name, `// ${name.slice(-4)} ${name.length}`);
file("data.json", '["');
const main = file("main.mjs", MAIN);

test("imports are found by their syntax, and not in comments", () => {
  expect(sourcesOf(main)).toEqual([MAIN, "// .mjs 5", "// .mjs 5", '["', "// .cjs 5"]);
});

test("a required file is found without its extension, and a missing one is passed over", () => {
  const text = 'require("./helper"); require("./table"); if (false) require("./missing");';
  file("helper.js", "// helper");
  file("table.json", "[1]");
  expect(sourcesOf(file("requires.cjs", text))).toEqual([text, "// helper", "[1]"]);
});

test("a checkpoint with the fingerprint of version 0.1 resumes, until a file that only the lexer finds changes", async () => {
  const problem = { dimension: 1, evaluate: () => ({ value: 0, subgradient: [0] }) };
  const functions = [[undefined, undefined, undefined]];
  const former = fingerprintOf({ dimension: 1, functions, code: [MAIN, "// .mjs 7", '["', "// .cjs 5"] });
  const path = join(folder, "run.checkpoint");
  await withCheckpoints(former, { checkpoint: path }, ({ onSnapshot }) => onSnapshot?.(() => "state"));
  const resume = () =>
    withCheckpoints<unknown, string>(moduleFingerprint(main, problem), { checkpoint: path, resume: path }, (hooks) => {
      hooks.onSnapshot?.(() => hooks.resume);
      return hooks.resume;
    });
  expect(await resume()).toBe("state");
  file("a.mjs", "// changed");
  await expect(resume()).rejects.toThrow(/another problem/);
});
