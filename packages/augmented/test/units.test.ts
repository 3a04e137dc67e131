import { Random, svecIndex, svecLength } from "@minorant/matrix";
import { BlockBuilder, createProblem, polishDualRay, polishRay } from "@minorant/problem";
import { expect, it, vi } from "vitest";
import { solve } from "./solve.js";

vi.mock("@minorant/problem", { spy: true });

const ORDER = 20;

/** Minimises ⟨Z, X⟩ + 1, where random equations allow X = uu' and Z is a semidefinite matrix with Zu = 0. */
function plantedVariable(unit: number) {
  const random = new Random(1);
  const u = random.normalVector(ORDER).map((value) => unit * value);
  const at = (i: number, j: number) => svecIndex(ORDER, Math.max(i, j), Math.min(i, j));
  const block = new BlockBuilder();
  const costs = new Float64Array(svecLength(ORDER));
  for (let i = 0; i < ORDER; i++) {
    for (let j = 0; j <= i; j++) block.add(at(i, j), i, j, 1);
    for (const j of [(i + 1) % ORDER, (i + 5) % ORDER]) {
      const square = unit ** 2 * (u[i] ** 2 + u[j] ** 2);
      costs[at(i, i)] += u[j] ** 2 / square;
      costs[at(j, j)] += u[i] ** 2 / square;
      costs[at(i, j)] -= (2 * u[i] * u[j]) / square;
    }
  }
  const matrix = Array.from({ length: 2 * ORDER }, () => Array.from(costs, () => 0));
  const sides = matrix.map((row) => {
    let side = 0;
    for (let term = 0; term < 3; term++) {
      const [i, j, value] = [random.integer(ORDER), random.integer(ORDER), random.normal()];
      row[at(i, j)] += value;
      side += value * u[i] * u[j];
    }
    return side;
  });
  const rows = { matrix, lower: sides, upper: sides };
  return { ...createProblem({ costs, offset: 1, rows }), semidefinite: [block.build(ORDER)] };
}

it.each([1, 1e3])("solves for a matrix variable in the unit %d², and seldom mistakes its way for a ray", (unit) => {
  vi.clearAllMocks();
  const solution = solve(plantedVariable(unit), { maxIterations: 1000 });
  expect(solution).toMatchObject({ status: "optimal", objective: expect.closeTo(1, 4) });
  expect(vi.mocked(polishRay).mock.calls.length + vi.mocked(polishDualRay).mock.calls.length).toBeLessThanOrEqual(3);
});
