import { spawnSync } from "node:child_process";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { altered, contentOf, file, folder, MAIN, minorant, minorantJson } from "./run.js";

/** min x + 4y with xy ≥ 9 is 12. */
const SDPA = "2\n1\n2\n1 4\n1 1 1 1 1\n2 1 2 2 1\n0 1 1 2 3\n";
/** min 2x + 3y with x + y ≥ 4 is 8. */
const MPS = "NAME T\nROWS\n N COST\n G NEED\nCOLUMNS\n X COST 2 NEED 1\n Y COST 3 NEED 1\nRHS\n RHS NEED 4\nENDATA\n";
const lp = (body: string) => `min\n ${body}\nend\n`;

describe.each([
  ["solve", SDPA, 12],
  ["solve", MPS, 8],
  ["maxcut", "3 3\n1 2 1\n2 3 1\n1 3 1\n", 2.25],
] as const)("%s, however the file is saved (%#)", (command, text, objective) => {
  test.each([
    ["with a mark", `\ufeff${text}`],
    ["as UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["with CRLF", text.replaceAll("\n", "\r\n")],
    ["gzipped", gzipSync(text)],
  ])("%s", (_, content) => {
    expect(minorantJson(`${command} ${file("saved", content)}`)).toMatchObject({
      code: 0,
      objective: expect.closeTo(objective, 3),
    });
  });
});

test("the JSON has every common field, with null for what is not known", () => {
  expect(minorantJson("solve - --threads 1 --seed 3", MPS)).toMatchObject({
    status: "optimal",
    gap: expect.closeTo(0, 6),
    certificate: null,
    incumbent: null,
    method: "interior",
    reason: expect.any(String),
    iterations: expect.any(Number),
    oracleCalls: null,
    seconds: expect.any(Number),
    stderr: "",
  });
});

test.each([
  ["optimal", SDPA, "", (solution: { x: number[] }) => solution.x.reverse()],
  ["optimal", SDPA, "--method lowrank", (solution: { x: number[] }) => solution.x.reverse()],
  [
    "infeasible",
    lp("x\nst\n x + y <= -1"),
    "",
    (solution: { dualRay: { rows: number[] } }) => solution.dualRay.rows.fill(0),
  ],
  ["unbounded", lp("-x\nst\n x - y <= 1"), "", (solution: { ray: number[] }) => solution.ray.fill(0, 1)],
  [
    "optimal",
    lp("x\nst\n 2 x >= 1\ngeneral\n x"),
    "--relax",
    (solution: object) => Object.assign(solution, { relaxed: false }),
  ],
])("a stored answer (%s, %#) holds until it is altered", (status, text, flags, change) => {
  const path = file("problem", text);
  expect(minorantJson(`solve ${path} ${flags} --solution answer.json`)).toMatchObject({ code: 0, status });
  expect(minorantJson(`verify ${path} answer.json`)).toMatchObject({ code: 0, holds: true });
  expect(minorantJson(`verify ${path} ${altered("answer.json", change)}`)).toMatchObject({ code: 1, holds: false });
});

test("a stored tolerance cannot loosen the check without end", () => {
  minorant(`solve ${file("tight.mps", MPS)} --solution tight.json`);
  const loose = altered("tight.json", (solution) =>
    Object.assign(solution, { tolerance: 0.9, x: [3.9, 0], objective: 7.8 }),
  );
  expect(minorant(`verify tight.mps ${loose}`)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("violates row NEED"),
  });
});

test("a time limit is no answer", () => {
  expect(minorantJson("solve - --time-limit 0", SDPA)).toMatchObject({ code: 1, status: "time_limit" });
});

test.each([
  [MPS.replace("3 NEED", "3 NEDD"), "", /^bad, line 7: Unknown row "NEDD"/],
  [MPS.replace("ENDATA", "QUADOBJ\n X Y 1\nENDATA"), "", /^bad, line 11: The objective to minimize is not convex/],
  [lp("x\nst\n a: [ x^2 ] <= 4\n b: [ x^2 + y^2 ] >= 1"), "", /^bad, line 5: .*\bb\b/],
  ["2000000000\n1\n2\n1 4\n1 1 1 1 1\n", "", /^bad, line 1: .*the limit "dimension"/],
  ["1\n1\n2\n1\n1 1 1 1 1\n0 1 1 2 1\n", "--method bundle", /^bad: .*trace/],
  [MPS, "--method interior --rank 8", /--rank applies only to/],
])("bad input %# has the file, the line and the cause, and no stack", (text, flags, message) => {
  const result = minorantJson(`solve ${file("bad", text)} ${flags}`);
  expect(result).toMatchObject({
    code: 2,
    status: "invalid_input",
    objective: null,
    message: expect.stringMatching(message),
  });
  expect(result.stderr).toBe(`error: ${result.message}\n`);
});

test("a warning goes to standard error and into the JSON, and --quiet keeps it off the first", () => {
  const text = MPS.replace("ENDATA", "BOUNDS\n UP B X -2\nENDATA");
  const warnings = [expect.stringContaining("line 11: A negative upper bound")];
  expect(minorantJson("solve -", text)).toMatchObject({
    warnings,
    stderr: expect.stringMatching(/^warning: standard input/),
  });
  expect(minorantJson("solve - --quiet", text)).toMatchObject({ warnings, stderr: "" });
});

test("names stay text in the summary and in the report, which needs no other file", () => {
  const names = MPS.replace("X", "<script>alert(1)</script>").replace("Y", "\x1b[2J__proto__");
  const { stdout } = minorant(`solve ${file("<b>.mps", names)} --report run.html`);
  expect(stdout).toMatch(/^optimal: .*objective +[78].*<script>alert\(1\)<\/script> +[34].*\\u001b\[2J__proto__/s);
  const page = contentOf("run.html");
  expect(page).toContain("&#60;script&#62;alert(1)");
  expect(page).toMatch(/Where the time went.*<polyline.*Relative gap/s);
  expect(page).not.toMatch(/<script|<b>|\b(src|href)=|url\(|NaN|undefined/);
  expect(stdout + page).not.toContain("\x1b");
});

test("a terminal gets colours unless NO_COLOR is set", () => {
  // The preload makes the pipes pass for a terminal.
  const preload = file(
    "terminal.cjs",
    'require("tty").isatty = () => true; require("fs").fstatSync = () => ({ size: 0, isCharacterDevice: () => true });',
  );
  const run = (NO_COLOR: string) =>
    spawnSync(process.execPath, ["--require", `./${preload}`, MAIN, "solve", "-"], {
      cwd: folder,
      input: MPS,
      encoding: "utf8",
      env: { ...process.env, TERM: "xterm", NO_COLOR },
    }).stdout;
  expect(run("")).toContain("\x1b[32moptimal");
  expect(run("1")).toMatch(/^optimal: [\n -~]+$/);
});
