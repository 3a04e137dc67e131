import { readCbf, readSdpa, writeSdpa } from "@minorant/formats";
import { solve } from "@minorant/solver";
import { expect, it } from "vitest";
import { CLASSES, semidefinite } from "../src/benchmarks/semidefinite.js";
import { asMatrixVariable, lovaszNumber, maxCut, rotations } from "../src/instances/semidefinite.js";

it.each(Object.keys(CLASSES))("the class %s has an optimum", (name) => {
  const problem = readSdpa(writeSdpa(CLASSES[name].make(name === "truss" ? 3 : 10)));
  expect(solve(problem, { tolerance: 1e-5 }).status).toBe("optimal");
});

it("small instances have their known values", () => {
  // Six nodes give the complete graph, whose bound is n²/4.
  expect(solve(maxCut(6)).objective).toBeCloseTo(9, 5);
  expect(solve(readCbf(asMatrixVariable(maxCut(6)))).objective).toBeCloseTo(9, 5);
  expect([0, 1].map((density) => solve(lovaszNumber(7, density)).objective)).toEqual(
    [7, 1].map((value) => expect.closeTo(value, 5)),
  );
  // Each of the four measurements adds twice the trace of the identity, but for its noise.
  expect(solve(rotations(4)).objective).toBeCloseTo(24, 0);
});

it("an unknown class is refused", () => {
  expect(() => semidefinite.run(["maxcut:1"])).toThrow(/one of maxcut, variable/);
});
