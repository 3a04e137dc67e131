import { describe, expect, it } from "vitest";
import { altered, contentOf, file, minorant, minorantJson } from "./run.js";

const PENTAGON_CUT = (25 + 5 * Math.sqrt(5)) / 8;
const PENTAGONS = {
  "gset.txt": "5 5\n1 2 1\n2 3 1\n3 4 1\n4 5 1\n5 1 1\n",
  "dimacs.col": "p edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\n",
  "market.mtx": "%%MatrixMarket matrix coordinate pattern symmetric\n5 5 5\n2 1\n3 2\n4 3\n5 4\n5 1\n",
  "both-ways-and-a-loop.txt": "a b\nb a\nb c\nc b\nc d\nd c\nd e\ne d\ne a\na e\nc c\n",
};

describe.each(Object.entries(PENTAGONS))("a pentagon in %s", (name, text) => {
  it("has its cut", () => {
    const expected = { code: 0, status: "optimal", certificate: "proven", incumbent: 4 };
    expect(minorantJson(`maxcut ${file(name, text)}`)).toMatchObject({
      ...expected,
      objective: expect.closeTo(PENTAGON_CUT, 3),
    });
  });

  it("has its Lovász number", () => {
    expect(minorantJson(`theta ${file(name, text)}`)).toMatchObject({
      code: 0,
      status: "optimal",
      objective: expect.closeTo(Math.sqrt(5), 3),
    });
  });
});

describe("a stored solution", () => {
  const graph = file("parts.txt", "7 4\n1 2 0.1\n2 3 0.7\n1 3 -0.3\n5 6 2.5\n");

  it("of maxcut has x and the sides, and is verified unless it was altered", () => {
    expect(minorant(`maxcut ${graph} --solution cut.json`).stdout).toMatch(/best cut +3\.3/);
    const { x, assignment, objective } = JSON.parse(contentOf("cut.json"));
    expect([x.length, assignment.length]).toEqual([7, 7]);
    expect(x.reduce((sum: number, value: number) => sum + value)).toBeCloseTo(objective, 12);
    expect(minorant(`verify ${graph} cut.json`).code).toBe(0);
    const shifted = altered("cut.json", (solution) => Object.assign(solution.x, { 0: x[0] - 0.01, 6: x[6] + 0.01 }));
    expect(minorant(`verify ${graph} ${shifted}`)).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/not feasible/),
    });
  });

  it("of theta remembers the complement", () => {
    expect(minorantJson(`theta ${graph} --complement --solution theta.json`).objective).toBeCloseTo(3, 3);
    expect(minorant(`verify ${graph} theta.json`).code).toBe(0);
    expect(
      minorant(`verify ${graph} ${altered("theta.json", (solution) => Object.assign(solution, { complement: false }))}`)
        .code,
    ).toBe(1);
  });
});
