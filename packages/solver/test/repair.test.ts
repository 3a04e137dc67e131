import { expect, test } from "vitest";
import { inspect, solve, verify } from "../src/index.js";

// ff' for f = (1/3, 2/3, 1/7), rounded to six decimals. With e'x = 1 and x ≥ 0, (f'x)²/2 is least at x₃ = 1.
const loadings = [1 / 3, 2 / 3, 1 / 7];
const quadratic = loadings.map((a) => loadings.map((b) => Number((a * b).toFixed(6))));
const portfolio = { costs: [0, 0, 0], quadratic, lower: 0, rows: { matrix: [[1, 1, 1]], lower: 1, upper: 1 } };

test("a rounded covariance is solved, verified and inspected with one repair", () => {
  const solution = solve(portfolio);
  const warnings = [expect.stringMatching(/^The objective misses convexity .* by \d\.\de-[56]/)];
  expect(solution).toMatchObject({ status: "optimal", objective: expect.closeTo(1 / 98, 5), warnings });
  expect(verify(portfolio, solution)).toMatchObject({ holds: true, unchecked: [expect.stringMatching(/repair/)] });
  expect(inspect(portfolio)).toMatchObject({ convex: true, warnings });
});
