import { spawnSync } from "node:child_process";
import { closeSync, cpSync, existsSync, openSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { version } from "../package.json";
import { COMMANDS } from "../src/commands/index.js";
import { contentOf, file, folder, MAIN, minorant, minorantJson } from "./run.js";

const MODEL = file(
  "model.lp",
  "max\n 3 x + 2 y\nst\n c: x + y <= 4\n d: x - 1e-3 y = 1\nbounds\n y <= 9\ngeneral\n x\nend\n",
);

test("the help lists every command, and each command's help has examples", () => {
  const { code, stdout } = minorant("--help");
  expect(code).toBe(0);
  for (const { name } of COMMANDS) {
    expect(stdout).toContain(`\n  ${name} `);
    expect(minorant(`help ${name}`).stdout).toContain(`Examples:\n  minorant ${name} `);
  }
});

test("a copy of the build runs outside the checkout, also without its code cache", () => {
  const copy = join(folder, "copy");
  cpSync(dirname(MAIN), copy, { recursive: true });
  for (const name of readdirSync(copy)) if (name.endsWith(".cache")) rmSync(join(copy, name));
  expect(spawnSync(process.execPath, [join(copy, "main.js"), "--version"], { encoding: "utf8" }).stdout).toBe(
    `${version}\n`,
  );
});

test.each([
  ["inspct model.lp", /Did you mean inspect\?/],
  ["minimize f.mjs --time-limt 3", /Did you mean --time-limit\?/],
  ["minimize f.mjs --tol 2", /between 0 and 1/],
  ["minimize f.mjs --solution nowhere/x.json", /Cannot write nowhere\/x.json/],
  ["maxcut model.lp", /can be read as a problem, for "minorant solve"/],
  [`solve ${file("cover.txt", "3 4\n1 2 3 4\n2 1 2\n2 2 3\n3 1 3 4\n")}`, /for "minorant relax cover"/],
  ["solve model.lp --patience 3", /only with --redis/],
  ["solve model.lp --solution new/", /names a folder/],
  [`solve model.lp --solution ${"x".repeat(300)}`, /too long/],
  ["solve model.lp --solution -", /Only one of --json/],
  ["maxcut model.lp --checkpoint -", /must be a file/],
  [`relax qqp ${file("open.lp", "min\n [ - x^2 ] / 2\nst\n x >= 1\nend\n")}`, /open\.lp: .*finite bounds/],
  ["inspect", /missing required argument/],
  ["inspect missing.mps", /Cannot read missing.mps: there is no such file/],
  ["inspect .", /it is a folder/],
  ["convert model.lp model.lp", /already uses that file/],
  ["convert model.lp model.out", /--to/],
  ["convert model.lp model.mps.xz", /only gzip is written/],
  ["convert model.lp model.dat-s", /cannot hold a maximisation or integer variables/],
])("%s is refused with its cause", (line, cause) => {
  const result = minorantJson(line);
  expect(result).toMatchObject({ code: 2, status: "invalid_input", message: expect.stringMatching(cause) });
  expect(result.stderr).toMatch(cause);
  expect(result.stderr).not.toMatch(/\n +at /);
});

test("inspect gives sizes, structure and scaling", () => {
  expect(minorantJson(`inspect ${MODEL}`)).toMatchObject({
    kind: "MILP",
    convex: true,
    variables: { count: 2, integer: 1, ranged: 1, oneSided: 1 },
    rows: { count: 2, fixed: 1 },
    scaling: { matrix: { smallest: 1e-3, largest: 1 } },
  });
  expect(minorant(`inspect ${MODEL}`).stdout).toMatch(/variables +2 \(one-sided 1, ranged 1, integer 1\)/);
});

test("convert writes files, gzip and standard output, and leaves nothing behind when it fails", () => {
  const json = minorant(`convert ${MODEL} - --to json`).stdout;
  expect(minorant(`convert ${MODEL} model.mps.gz`).code).toBe(0);
  const packed = readFileSync(join(folder, "model.mps.gz"));
  expect(gunzipSync(packed).toString()).toContain("'INTORG'");
  expect(minorant("convert - - --to json", packed).stdout).toBe(json);
  expect(minorant(`convert ${MODEL} ${file("old.dat-s", "kept")}`).code).toBe(2);
  expect(contentOf("old.dat-s")).toBe("kept");
  expect(readdirSync(folder).filter((name) => name.endsWith(".tmp"))).toEqual([]);
});

test("inspect also takes a graph, and names its commands", () => {
  const path = file("path.txt", "4 2\n1 2 -1\n2 3 2.5\n");
  const sizes = { nodes: 4, edges: 2, leastDegree: 0, greatestDegree: 2, leastWeight: -1, greatestWeight: 2.5 };
  expect(minorantJson(`inspect ${path}`)).toMatchObject({ kind: "graph", ...sizes });
  expect(minorant(`inspect ${path}`).stdout).toContain("minorant maxcut");
});

test("a solution can be piped into verify", () => {
  const { stdout } = minorant(`solve ${MODEL} --relax --solution -`);
  expect(minorantJson(`verify ${MODEL} -`, stdout)).toMatchObject({ code: 0, holds: true });
  expect(readdirSync(folder)).not.toContain("-");
});

test.runIf(existsSync("/dev/full"))("standard output that is full is an error with no stack", () => {
  const full = openSync("/dev/full", "w");
  const { status, stderr } = spawnSync(process.execPath, [MAIN, "inspect", MODEL, "--json"], {
    cwd: folder,
    stdio: ["ignore", full],
  });
  closeSync(full);
  expect([status, `${stderr}`]).toEqual([2, "error: Cannot write to standard output (ENOSPC).\n"]);
});
