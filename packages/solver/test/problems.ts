import type { ProblemInput } from "../src/index.js";

/** The max-cut relaxation of a cycle: min Σ x with Diag(x) − L/4 ⪰ 0. */
export function cycleRelaxation(order: number): ProblemInput {
  const entries = Array.from({ length: order }, (_, i) => [
    [i, i, i, 1],
    [-1, i, i, 0.5],
    [-1, Math.max(i, (i + 1) % order), Math.min(i, (i + 1) % order), -0.25],
  ]).flat();
  const [variables, rows, columns] = [0, 1, 2].map((field) => Int32Array.from(entries, (entry) => entry[field]));
  const values = Float64Array.from(entries, (entry) => entry[3]);
  return { costs: Array(order).fill(1), semidefinite: [{ order, variables, rows, columns, values }] };
}

/** Its optimum for an odd order, n·λmax(L)/4. */
export function cycleBound(order: number): number {
  return (order * (1 + Math.cos(Math.PI / order))) / 2;
}

/** max 3x + 2y with x + y ≤ 4, x ≤ 3 and y ≥ 0 is 11, at (3, 1). */
export const PLAN: ProblemInput = {
  sense: "maximize",
  costs: [3, 2],
  lower: 0,
  upper: [3, Infinity],
  variableNames: ["x", "y"],
  rows: { matrix: [[1, 1]], upper: 4, names: ["wood"] },
};

export const INFEASIBLE: ProblemInput = { costs: [1, 1], lower: 0, rows: { matrix: [[1, 1]], upper: -1 } };
export const UNBOUNDED: ProblemInput = { costs: [-1, -1], lower: 0, rows: { matrix: [[1, -1]], upper: 1 } };
