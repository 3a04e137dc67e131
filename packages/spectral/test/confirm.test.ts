import { runSteps } from "@minorant/core";
import { createProblem } from "@minorant/problem";
import { expect, it } from "vitest";
import { lowRank } from "../src/index.js";
import { confirmOptimum } from "../src/proof/solution.js";

it("a certified point with a wide gap is not nearly optimal", () => {
  // Minimise x subject to x·I − [0 1; 1 0] ⪰ 0. The optimum is 1.
  const block = {
    constant: [
      [0, 1],
      [1, 0],
    ],
    matrices: [
      [
        [1, 0],
        [0, 1],
      ],
    ],
  };
  const problem = createProblem({ costs: [1], semidefinite: [block] });
  const solved = runSteps(lowRank(problem), {});
  const claimAt = (value: number) => ({
    ...solved,
    status: "near_optimal" as const,
    x: Float64Array.of(value),
    objective: value,
    gap: (value - 1) / (1 + value),
    residuals: { primal: 0, dual: 0 },
  });
  expect(solved.certificate).toBe("proven");
  expect(confirmOptimum(problem, claimAt(1.00001), 1e-6).status).toBe("near_optimal");
  expect(confirmOptimum(problem, claimAt(1.1), 1e-6).status).toBe("numerical_failure");
});
