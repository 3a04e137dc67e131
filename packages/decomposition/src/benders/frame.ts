import { SparseBuilder } from "@minorant/matrix";
import type { ConicProblem } from "@minorant/problem";
import type { Frame } from "../master/dual-function.js";

/** The frame whose value is the master's negated objective, and whose domain is the master's feasible set. */
export function frameOfMaster(master: ConicProblem): Frame {
  const { columnStarts, rowIndices, values } = master.rows.matrix.transpose();
  const matrix = new SparseBuilder();
  const columns: { cost: number; lower: number; upper: number }[] = [];
  // A column a with the cost c that may grow without end requires a'y ≤ c, and one that may fall requires a'y ≥ c.
  const constrain = (least: number, most: number, indices: ArrayLike<number>, entries: ArrayLike<number>) => {
    const sides = [
      { cost: least, lower: -Infinity, upper: 0 },
      { cost: most, lower: 0, upper: Infinity },
    ];
    for (const side of least === most ? [{ ...sides[0], upper: Infinity }] : sides) {
      if (!Number.isFinite(side.cost)) continue;
      for (let k = 0; k < indices.length; k++) matrix.add(indices[k], columns.length, entries[k]);
      columns.push(side);
    }
  };
  for (const [j, lower] of master.lower.entries()) constrain(lower, master.upper[j], [j], [1]);
  master.rows.lower.forEach((lower, i) => {
    const [first, end] = [columnStarts[i], columnStarts[i + 1]];
    constrain(lower, master.rows.upper[i], rowIndices.subarray(first, end), values.subarray(first, end));
  });
  return {
    offset: -master.offset,
    sides: master.costs.map((cost) => -cost),
    matrix: matrix.build(master.costs.length, columns.length),
    costs: Float64Array.from(columns, ({ cost }) => cost),
    lower: Float64Array.from(columns, ({ lower }) => lower),
    upper: Float64Array.from(columns, ({ upper }) => upper),
  };
}
