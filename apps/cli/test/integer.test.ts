import { spawnSync } from "node:child_process";
import { cpSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { Random } from "@minorant/matrix";
import { describe, expect, it } from "vitest";
import { file, folder, interrupt, MAIN, minorant, minorantJson } from "./run.js";

const KNAPSACK = file(
  "knapsack.lp",
  "Maximize\n 5 x + 4 y\nSubject To\n 6 x + 4 y <= 24\n x + 2 y <= 6\nGeneral\n x y\nEnd\n",
);

describe("solve, with integer variables or the simplex method", () => {
  it("finds the integer optimum, and a vertex of the relaxation", () => {
    expect(minorantJson(`solve ${KNAPSACK} --solution best.json`)).toMatchObject({
      code: 0,
      status: "optimal",
      objective: 20,
    });
    expect(minorant(`verify ${KNAPSACK} best.json`).code).toBe(0);
    const relaxed = minorantJson(`solve ${KNAPSACK} --relax --method simplex`);
    expect(relaxed).toMatchObject({ status: "optimal", method: "simplex", objective: expect.closeTo(21, 12) });
  });

  it("prints every digit of a whole number", () => {
    const large = file("large.lp", "Maximize\n x\nSubject To\n 2 x <= 43448275861\nGeneral\n x\nEnd\n");
    expect(minorant(`solve ${large}`).stdout).toMatch(/x +21724137930\n/);
  });

  it("searches over a special ordered set, though no variable is integer", () => {
    const set = file(
      "set.lp",
      "max\n 3 x + 2 y\nst\n x + y <= 10\nbounds\n x <= 4\n y <= 7\nsos\n S1:: x:1 y:2\nend\n",
    );
    expect(minorantJson(`solve ${set} --solution set.json`)).toMatchObject({
      code: 0,
      objective: expect.closeTo(14, 6),
    });
    expect(minorant(`verify ${set} set.json`).code).toBe(0);
  });

  it("reports a problem without lattice points, which verify does not dispute", () => {
    const odd = file("odd.lp", "Minimize\n x\nSubject To\n 2 x + 2 y = 3\nGeneral\n x y\nEnd\n");
    expect(minorantJson(`solve ${odd} --solution odd.json`)).toMatchObject({ code: 0, status: "infeasible" });
    expect(minorant(`verify ${odd} odd.json`).code).toBe(0);
  });

  it("refuses a nonconvex problem, and a method that does not apply", () => {
    const concave = file("concave.lp", "Minimize\n x + [ - 2 x ^ 2 ] / 2\nSubject To\n x <= 3\nGeneral\n x\nEnd\n");
    expect(minorantJson(`solve ${concave}`)).toMatchObject({
      code: 2,
      message: expect.stringMatching(/line 2.*not convex/),
    });
    expect(minorantJson(`solve ${KNAPSACK} --method bundle`)).toMatchObject({ code: 2, status: "invalid_input" });
  });

  it("returns the incumbent after Ctrl-C, while HiGHS is searching", async () => {
    const random = new Random(1);
    const names = Array.from({ length: 150 }, (_, j) => `x${j}`);
    const sum = () => names.map((name) => `${500 + random.integer(500)} ${name}`).join("\n + ");
    const rows = Array.from({ length: 25 }, () => `${sum()} <= 50000`).join("\n");
    const hard = file("hard.lp", `Maximize\n ${sum()}\nSubject To\n${rows}\nBinary\n ${names.join("\n ")}\nEnd\n`);
    const { code, stdout } = await interrupt(`solve ${hard} --json --time-limit 100`, /gap \d.*branch-and-cut/);
    expect([code, JSON.parse(stdout).status]).toEqual([130, "interrupted"]);
    expect(JSON.parse(stdout).objective).toBeGreaterThanOrEqual(0);
  });

  it("needs nothing outside its own folder, and HiGHS only for such problems", () => {
    const copy = join(folder, "dist");
    cpSync(dirname(MAIN), copy, { recursive: true });
    const run = (...flags: string[]) =>
      JSON.parse(
        spawnSync(process.execPath, [join(copy, "main.js"), "solve", KNAPSACK, "--json", ...flags], {
          cwd: folder,
          encoding: "utf8",
        }).stdout,
      );
    expect(run().objective).toBe(20);
    rmSync(join(copy, "highs.wasm"));
    expect(run("--relax").status).toBe("optimal");
    expect(run().message).toMatch(/HiGHS could not be loaded/);
  });
});
