import { InputError } from "@minorant/core";
import { describe, expect, it } from "vitest";
import { BundleSolver, minimize, sumOf } from "../src/index.js";
import { distanceTo, sparse } from "./functions.js";

/** The constraint slope · y₀ + offset ≤ 0. */
const constraint = (slope: number, offset: number) => ({
  task: "adaptivePenalty" as const,
  evaluate: ([y]: Float64Array) => ({ value: slope * y + offset, subgradient: [slope] }),
});

describe("an adaptive penalty", () => {
  it.each([1e-10, 1e-6, 1e8])("stops a falling objective when its constraint is scaled by %d", (scale) => {
    const result = minimize({ dimension: 1, costs: [-1], functions: [constraint(scale, -scale)] });
    expect(result.status).toBe("optimal");
    expect(result.value).toBeCloseTo(-1, 5);
  });

  it("is enforced although its first factor costs less than the tolerance", () => {
    const { point } = minimize({ dimension: 1, start: [2], functions: [distanceTo([2]), constraint(1e-9, -1e-9)] });
    expect(point[0]).toBeCloseTo(1, 4);
  });

  it("claims nothing when its largest factor is too small", () => {
    const steep = minimize({ dimension: 1, functions: [distanceTo([0], 1, [1e14]), constraint(-1, 1)] });
    const faint = minimize({ dimension: 1, costs: [-1], functions: [constraint(1e-16, -1e-16)] });
    expect([steep.status, faint.status]).toEqual(["numerical_failure", "numerical_failure"]);
  });

  it("finds a slight violation under a large objective", () => {
    const functions = [constraint(1, 1e-5), constraint(-1, 1e-5)];
    expect(minimize({ dimension: 1, costs: [-1], offset: 1e6, functions }).status).toBe("infeasible");
  });

  it("starts again from its first factor once an infeasible problem is changed", () => {
    const solver = new BundleSolver({ dimension: 1, costs: [-1], lower: 5 });
    solver.addFunction(
      { evaluate: ([y]) => ({ value: y * y - 1, subgradient: [2 * y] }) },
      { task: "adaptivePenalty" },
    );
    expect(solver.solve().status).toBe("infeasible");
    solver.modify((change) => change.setBounds(0, { lower: -9 }));
    const { status, value } = solver.solve({ maxOracleCalls: 200 });
    expect(status).toBe("optimal");
    expect(value).toBeCloseTo(-1, 5);
  });
});

it("does not call a function unbounded when a far row stops it", () => {
  const rows = { matrix: sparse([[1, 1]]), upper: [1e18] };
  const { status, value } = minimize({ dimension: 2, costs: [-1, 0], lower: 0, rows, functions: [] });
  expect(status).toBe("optimal");
  expect(value / 1e18).toBeCloseTo(-1, 5);
});

it("follows a function that is nearly flat at the start to its distant minimum", () => {
  const { status, value } = minimize({ dimension: 2, ...distanceTo([3e7, -1e7], 1, [1e-11, 1e-11]) });
  expect(status).toBe("optimal");
  expect(value).toBeLessThan(2e-6);
});

it("refuses arguments of the wrong kind with a typed error", () => {
  const wrong = null as never;
  expect(() => new BundleSolver(wrong)).toThrow(InputError);
  expect(() => new BundleSolver({ dimension: 1, sumBundle: wrong })).toThrow(InputError);
  expect(() => new BundleSolver({ dimension: 1 }).modify(wrong)).toThrow(InputError);
  expect(() => new BundleSolver({ dimension: 1 }).addFunction(sumOf([wrong]))).toThrow(InputError);
});
