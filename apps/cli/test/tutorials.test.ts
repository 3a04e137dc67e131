// Follows each tutorial as a reader would: saves its files, runs its programs and commands, and compares what they print.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { file, minorant } from "./run.js";

const ROOT = fileURLToPath(new URL("../../../", import.meta.url));
const FACADE = join(ROOT, "packages/facade");

/** Runs a program through the entries of the package minorant, on the built packages, and returns what it prints. */
function runProgram(code: string): string {
  const contents = code.replace(/"minorant(?:\/(\w+))?"/g, (_, entry = "index") => `"./src/${entry}.ts"`);
  const stdin = { contents, loader: "ts", resolveDir: FACADE } as const;
  const [{ text }] = buildSync({ stdin, bundle: true, packages: "external", format: "esm", write: false }).outputFiles;
  return execFileSync(process.execPath, ["--input-type=module"], { cwd: FACADE, input: text, encoding: "utf8" });
}

function runCommand(line: string): string {
  const { code, stdout, stderr } = minorant(line.replace(/^minorant /, ""));
  expect(code, `${line}\n${stderr}`).toBe(0);
  return stdout;
}

/** The lines must come in this order. Spaces may differ, and "…" stands for any text. */
function excerpt(text: string): RegExp {
  const lines = text.split("\n").filter((line) => line.trim());
  const literal = (line: string) => line.trim().replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return new RegExp(
    lines.map((line) => `^ *${literal(line).replace(/ +/g, " +").replace(/…/g, ".*")}$`).join("[^]*"),
    "m",
  );
}

test.each(["first-model", "tutorial", "decomposition-tutorial", "semidefinite-tutorial"])("%s.md", (page) => {
  const text = readFileSync(join(ROOT, `docs/${page}.md`), "utf8");
  const blocks = [...text.matchAll(/(?:Save this as `(\S+)`\.\n\n)?^```(\w+)\n(.*?)^```$/gms)];
  expect.hasAssertions();
  for (const [k, [, name, language, content]] of blocks.entries()) {
    const [, nextName, nextLanguage, next] = blocks[k + 1] ?? [];
    const shown = nextLanguage === "text" && !nextName ? next : "";
    if (name) file(name, content);
    if (language === "ts") expect(runProgram(content)).toBe(shown);
    if (language === "sh") expect(content.trim().split("\n").map(runCommand).join("")).toMatch(excerpt(shown));
  }
});
