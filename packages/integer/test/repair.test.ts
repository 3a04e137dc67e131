import { verify } from "@minorant/solver";
import { expect, test } from "vitest";
import { optimizeAsync } from "../src/index.js";

const loadings = [1 / 3, 2 / 3, 1 / 7];
const quadratic = loadings.map((a) => loadings.map((b) => Number((a * b).toFixed(6))));
const portfolio = { costs: [0, 0, 0], quadratic, lower: 0, rows: { matrix: [[1, 1, 1]], lower: 1, upper: 1 } };

test.each([{ integers: [0, 1, 2] }, { sets: [{ type: 1 as const, variables: [0, 1, 2] }] }])(
  "a search with %j repairs a rounded covariance, and picks the least loading",
  async (choice) => {
    const solution = await optimizeAsync({ ...portfolio, ...choice });
    expect(solution).toMatchObject({ status: "optimal", objective: expect.closeTo(1 / 98, 5) });
    expect(solution.warnings).toEqual([expect.stringMatching(/To repair it/)]);
    expect(verify({ ...portfolio, ...choice }, solution).failures).toEqual([]);
  },
);
