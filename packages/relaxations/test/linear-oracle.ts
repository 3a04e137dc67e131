import loadHighs from "highs";

const highs = await loadHighs();

/** The variables of a row, each with the coefficient 1, and then its relation and right-hand side. */
export type UnitRow = [variables: number[], relation: "<=" | ">=" | "=", side: number];

/** The minimum over 0 ≤ x ≤ 1 by HiGHS, or Infinity. */
export function linearMinimum(costs: ArrayLike<number>, rows: UnitRow[]): number {
  const objective = Array.from(costs, (cost, j) => `${cost < 0 ? "-" : "+"} ${Math.abs(cost)} x${j}`).join("\n");
  const lines = rows.map(
    ([variables, relation, side]) => `${variables.map((j) => `x${j}`).join(" + ") || "0 x0"} ${relation} ${side}`,
  );
  const bounds = Array.from(costs, (_, j) => `0 <= x${j} <= 1`);
  const result = highs.solve(["Minimize", objective, "Subject To", ...lines, "Bounds", ...bounds, "End"].join("\n"));
  return result.Status === "Optimal" ? result.ObjectiveValue : Infinity;
}

export const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

export const subsets = (count: number): number[][] =>
  range(2 ** count).map((bits) => range(count).filter((i) => bits & (1 << i)));

export const sum = (values: Iterable<number>): number => [...values].reduce((total, value) => total + value, 0);

/** How far a bound lies below the relaxation's optimum, in the measure of the tolerance. */
export const shortfall = (bound: number, optimum: number): number => (optimum - bound) / (1 + Math.abs(optimum));
