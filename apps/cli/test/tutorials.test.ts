// Follows each tutorial as a reader would: saves its files, runs its programs and commands, and compares what they print.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { format } from "node:util";
import { expect, test, vi } from "vitest";
import { file, folder, minorant } from "./run.js";

const ROOT = fileURLToPath(new URL("../../../", import.meta.url));

/** Runs a program on the sources of the package minorant, and returns what it prints. */
async function runProgram(name: string, code: string): Promise<string> {
  const source = (_: string, entry = "index") => JSON.stringify(join(ROOT, `packages/facade/src/${entry}.ts`));
  file(name, code.replace(/"minorant(?:\/(\w+))?"/g, source));
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  try {
    await import(join(folder, name));
    return log.mock.calls.map((values) => `${format(...values)}\n`).join("");
  } finally {
    log.mockRestore();
  }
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

test.each(["first-model", "tutorial", "decomposition-tutorial", "semidefinite-tutorial"])("%s.md", async (page) => {
  const text = readFileSync(join(ROOT, `docs/${page}.md`), "utf8");
  const blocks = [...text.matchAll(/(?:Save this as `(\S+)`\.\n\n)?^```(\w+)\n(.*?)^```$/gms)];
  expect.hasAssertions();
  for (const [k, [, name, language, content]] of blocks.entries()) {
    const [, nextName, nextLanguage, next] = blocks[k + 1] ?? [];
    const shown = nextLanguage === "text" && !nextName ? next : "";
    if (name) file(name, content);
    if (language === "ts") expect(await runProgram(`${page}-${k}.ts`, content)).toBe(shown);
    if (language === "sh") expect(content.trim().split("\n").map(runCommand).join("")).toMatch(excerpt(shown));
  }
});
