import { describe, expect, it } from "vitest";
import { solve } from "../src/index.js";

describe("the reason for a numerical failure", () => {
  /** Maximises t ≤ log x. */
  const logarithm = {
    sense: "maximize" as const,
    costs: [0, 1],
    variableNames: ["x", "t"],
    conic: {
      matrix: [
        [1, 0],
        [0, 0],
        [0, 1],
      ],
      offset: [0, 1, 0],
      cones: [{ kind: "exponential" as const, dimension: 3 }],
    },
  };

  it("names a variable that grows without a ray, and not the choice of the method", () => {
    const { status, reason } = solve(logarithm);
    expect(status).toBe("numerical_failure");
    expect(reason).toContain("Variable x grows without bound.");
    expect(reason).not.toContain("semidefinite");
  });

  it("names a bound that is too large to count", () => {
    const { reason } = solve({ ...logarithm, upper: [1e24, Infinity] });
    expect(reason).toContain("The bound 1e+24 of variable x counts as infinite");
  });
});
