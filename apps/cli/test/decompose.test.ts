import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { bestAssignment, JOBS, KIOSK } from "./block-files.js";
import { altered, contentOf, file, minorant, minorantJson } from "./run.js";

file("jobs.lp", JOBS);
file("kiosk.cor", KIOSK.core);
file("kiosk.TIME", KIOSK.time);
file("kiosk.sto.gz", gzipSync(KIOSK.discrete));
file("wide.cor", KIOSK.core);
file("wide.tim", KIOSK.time);
file("wide.sto", KIOSK.uniform);

describe("decompose on a model", () => {
  test("finds the blocks, and stores a bound and a solution that verify checks", () => {
    const run = minorantJson("decompose jobs.lp --solution plan.json --report run.html --write-blocks found.dec");
    expect(run).toMatchObject({ code: 0, status: "optimal", blocks: 3, incumbent: bestAssignment() });
    expect(run.objective).toBeLessThanOrEqual(bestAssignment() + 1e-9);
    expect(run.objective).toBeGreaterThan(minorantJson("solve jobs.lp --relax").objective + 1);
    expect(contentOf("found.dec")).toMatch(/NBLOCKS\n3\nBLOCK 1\nhours_a\n.*MASTERCONSS\njob_1\n/s);
    expect(contentOf("run.html").match(/<rect /g)).toHaveLength(3 + 1);
    const { values } = JSON.parse(contentOf("plan.json"));
    expect(values.a1 + values.b1 + values.c1).toBe(1);
    expect(minorantJson("verify jobs.lp plan.json")).toMatchObject({ code: 0, holds: true });
  });

  test.each<[string, Parameters<typeof altered>[1]]>([
    ["a better bound", (solution) => solution.objective++],
    ["another gap", (solution) => solution.gap++],
    ["a solution of an infeasible model", (solution) => Object.assign(solution, { status: "infeasible" })],
    ["a bound of an unbounded model", (solution) => Object.assign(solution, { status: "unbounded" })],
    ["another value by name", (solution) => solution.values.a1++],
    ["a partition that does not fit", (solution) => solution.partition.variables.fill(0)],
  ])("verify refuses %s", (_, change) => {
    expect(minorantJson(`verify jobs.lp ${altered("plan.json", change)}`)).toMatchObject({ code: 1, holds: false });
  });

  test("a stored solution of version 1 is still confirmed", () => {
    file("stored.json", readFileSync(new URL("fixtures/decomposition-1.json", import.meta.url)));
    const { holds, confirmed } = minorantJson("verify jobs.lp stored.json");
    expect([holds, confirmed.length]).toEqual([true, 2]);
  });

  test("takes the .dec file of the same name, and names the line of a fault in it", () => {
    file("stale.lp", JOBS);
    file("stale.dec", "NBLOCKS\n1\nBLOCK 1\nhours_d\n");
    const { code, message } = minorantJson("decompose stale.lp");
    expect([code, message]).toEqual([2, expect.stringContaining('stale.dec, line 4: Unknown row "hours_d"')]);
    const { partition, warnings } = minorantJson("inspect stale.lp");
    expect(partition).toMatchObject({ blocks: 3, linkingRows: 5, linkingColumns: 0, source: "auto" });
    expect(warnings).toHaveLength(1);
  });

  test("points to solve if there are no blocks", () => {
    const { code, stderr } = minorant("decompose -", "Minimize\n x + y\nSubject To\n x + y >= 1\n x - y <= 3\nEnd");
    expect([code, stderr]).toEqual([2, expect.stringContaining('Use "solve"')]);
  });
});

describe("SMPS", () => {
  test.each(["decompose kiosk.TIME", "solve kiosk.sto.gz"])("%s finds the other two files", (line) => {
    expect(minorantJson(`${line} --solution order.json`).objective).toBeCloseTo(45, 3);
    expect(minorant("verify kiosk.cor order.json").code).toBe(0);
  });

  test("a continuous distribution needs a sample, whose interval holds the decision's true cost", () => {
    expect(minorantJson("decompose wide.cor")).toMatchObject({ code: 2, message: expect.stringContaining("--sample") });
    const { sample } = minorantJson("decompose wide.cor --sample 200 --seed 3 --solution sampled.json");
    const { order } = JSON.parse(contentOf("sampled.json")).values;
    const cost = 2 * order + (100 - order) ** 2 / 40;
    expect(order).toBeCloseTo(60, -1.3);
    expect([sample.scenarios, sample.interval[0] < cost, cost < sample.interval[1]]).toEqual([200, true, true]);
    expect(minorant("verify wide.cor sampled.json").code).toBe(0);
  });

  test("convert writes the deterministic equivalent, and inspect counts the scenarios", () => {
    expect(minorant("convert wide.sto - --to mps --sample 3").stdout).toContain("rush@3");
    expect(minorantJson("inspect kiosk.cor")).toMatchObject({ variables: { count: 3 }, stochastic: { scenarios: 2 } });
  });

  test("a fault in another of the three files is told with its name and line, and with no false advice", () => {
    file("typo.cor", KIOSK.core);
    file("typo.tim", KIOSK.time);
    file("typo.sto", KIOSK.discrete.replace("demand 30", "demant 30"));
    expect(minorantJson("decompose typo.cor").message).toMatch(/typo.sto, line 4: Unknown row "demant"[^.]*\.$/);
  });

  test("a missing file is named, and a core alone is still a model for solve", () => {
    file("alone.cor", KIOSK.core);
    expect(minorant("decompose alone.cor").stderr).toContain("There is no alone.tim or .time beside it.");
    expect(minorantJson("solve alone.cor").objective).toBeCloseTo(20, 5);
  });
});
