import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { file, folder, MAIN } from "./run.js";

const SPY = file(
  "spy.cjs",
  `const vm = require("node:vm");
  const seen = { bytes: 0, parts: 0, rejected: 0 };
  vm.Script = class extends vm.Script {
    constructor(source, options) {
      super(source, options);
      seen.bytes += source.length;
      seen.parts++;
      if (this.cachedDataRejected !== false) seen.rejected++;
    }
  };
  process.on("exit", () => require("node:fs").writeSync(2, JSON.stringify(seen)));`,
);

function watched(line: string, main = MAIN) {
  const args = ["--require", `./${SPY}`, main, ...line.split(" ")];
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  return { stdout, ...JSON.parse(stderr) };
}

/** Minimises the sum of so many variables, each at least 1. */
function linearProgram(count: number): string {
  const names = Array.from({ length: count }, (_, j) => `x${j}`);
  const rows = names.map((name) => `${name} >= 1`).join("\n");
  return file(`${count}.lp`, `Minimize\n${names.join("\n+ ")}\nSubject To\n${rows}\nEnd\n`);
}

describe("the start", () => {
  it("loads only the code that a command uses, all from the code cache", () => {
    const [version, solve] = [watched("--version"), watched(`solve ${linearProgram(2)} --json -q`)];
    expect(version.bytes).toBeLessThan(2.5e5);
    expect(solve.bytes).toBeLessThan(1.1e6);
    expect(version.rejected + solve.rejected).toBe(0);
  });

  it("keeps a code cache after a large problem has changed V8's flags", () => {
    const { stdout, rejected } = watched(`solve ${linearProgram(2000)} --json -q`);
    expect(JSON.parse(stdout).objective).toBeCloseTo(2000, 3);
    expect(rejected).toBeLessThanOrEqual(1);
  });

  it("works without the code cache", () => {
    const copy = join(folder, "dist");
    cpSync(dirname(MAIN), copy, { recursive: true });
    for (const name of readdirSync(copy)) if (name.endsWith(".cache")) rmSync(join(copy, name));
    const { stdout, parts, rejected } = watched(`solve ${linearProgram(2)} --json -q`, join(copy, "main.js"));
    expect(JSON.parse(stdout).objective).toBeCloseTo(2, 6);
    expect(rejected).toBe(parts);
  });
});
