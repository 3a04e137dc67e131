import { spawn, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

/** The tests run the built program, so `pnpm --filter @minorant/cli build` comes first. */
export const MAIN = fileURLToPath(new URL("../dist/main.js", import.meta.url));

/** The working folder of one test file's runs. */
export const folder = mkdtempSync(join(tmpdir(), "minorant-"));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** Writes a file into the folder and returns its name. */
export function file(name: string, content: string | Uint8Array): string {
  writeFileSync(join(folder, name), content);
  return name;
}

export function contentOf(name: string): string {
  return readFileSync(join(folder, name), "utf8");
}

/** Runs a command line, whose words are split at spaces. */
export function minorant(line: string, input?: string | Uint8Array) {
  const args = [MAIN, ...line.split(" ").filter(Boolean)];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, input, encoding: "utf8" });
  return { code: status, stdout, stderr };
}

/** Runs it with `--json`. Parsing fails if anything else is on standard output. */
export function minorantJson(line: string, input?: string | Uint8Array) {
  const { code, stdout, stderr } = minorant(`${line} --json`, input);
  return { code, stderr, ...JSON.parse(stdout) };
}

/** Presses Ctrl-C once standard error shows `cue`. */
export function interrupt(line: string, cue: RegExp): Promise<{ code: number | null; stdout: string; stderr: string }> {
  const child = spawn(process.execPath, [MAIN, ...line.split(" ")], { cwd: folder });
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (text) => {
    output.stdout += text;
  });
  child.stderr.on("data", (text) => {
    output.stderr += text;
    if (!child.killed && cue.test(output.stderr)) child.kill("SIGINT");
  });
  return new Promise((resolve) => child.on("close", (code) => resolve({ code, ...output })));
}

/** Stores a changed copy of a solution file and returns the copy's name. */
export function altered(name: string, change: (solution: ReturnType<typeof JSON.parse>) => unknown): string {
  const solution = JSON.parse(contentOf(name));
  change(solution);
  return file(`altered-${name}`, JSON.stringify(solution));
}
