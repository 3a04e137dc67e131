import { BlockBuilder, type ConicProblem, INFINITE_BOUND, type SemidefiniteBlock } from "@minorant/problem";

export function finiteOrInfinite(bound: number): number {
  return Math.abs(bound) < INFINITE_BOUND ? bound : bound * Infinity;
}

/** All constraints of a problem as one block-diagonal inequality: its blocks in order, then one index for each side of a row. */
export interface Stack extends SemidefiniteBlock {
  /** For each row, and then each conic row: the index of `row − lower ≥ 0` and of `upper − row ≥ 0`, or −1. */
  readonly lowerSides: Int32Array;
  readonly upperSides: Int32Array;
}

/** Why the problem is no linear matrix inequality, if it is none. */
export function obstacle(problem: ConicProblem): string | undefined {
  if (problem.semidefinite.length === 0) return "it has no semidefinite block";
  if (problem.integers.length > 0) return "it has integer variables";
  if (problem.sets?.length) return "it has special ordered sets";
  if (problem.quadratic?.nonzeros || problem.rows.quadratic.length > 0) return "it has quadratic terms";
  const cone = problem.conic.cones.find(({ kind }) => kind !== "zero" && kind !== "nonnegative");
  return cone && `it has a cone of the kind ${cone.kind}`;
}

export function stackConstraints({ semidefinite, rows, conic }: ConicProblem): Stack {
  const count = rows.matrix.rows + conic.matrix.rows;
  const sides = { lowerSides: new Int32Array(count).fill(-1), upperSides: new Int32Array(count).fill(-1) };
  if (semidefinite.length === 1 && count === 0) return { ...semidefinite[0], ...sides };
  const entries = new BlockBuilder();
  let order = 0;
  for (const block of semidefinite) {
    for (let k = 0; k < block.values.length; k++) {
      entries.add(block.variables[k], order + block.rows[k], order + block.columns[k], block.values[k]);
    }
    order += block.order;
  }
  const addSides = (row: number, lower: number, upper: number) => {
    if (Number.isFinite(lower)) {
      entries.add(-1, order, order, lower);
      sides.lowerSides[row] = order++;
    }
    if (Number.isFinite(upper)) {
      entries.add(-1, order, order, -upper);
      sides.upperSides[row] = order++;
    }
  };
  const addCoefficient = (value: number, row: number, variable: number) => {
    const below = sides.lowerSides[row];
    const above = sides.upperSides[row];
    if (below >= 0) entries.add(variable, below, below, value);
    if (above >= 0) entries.add(variable, above, above, -value);
  };
  const first = rows.matrix.rows;
  for (let i = 0; i < first; i++) {
    // A huge side is no side only where it is loose. A row ≥ 1e25 is a demand.
    const [lower, upper] = [rows.lower[i], rows.upper[i]];
    addSides(i, lower > -INFINITE_BOUND ? lower : -Infinity, upper < INFINITE_BOUND ? upper : Infinity);
  }
  let row = 0;
  for (const { kind, dimension } of conic.cones) {
    for (const end = row + dimension; row < end; row++) {
      addSides(first + row, -conic.offset[row], kind === "zero" ? -conic.offset[row] : Infinity);
    }
  }
  rows.matrix.forEach(addCoefficient);
  conic.matrix.forEach((value, i, j) => {
    addCoefficient(value, first + i, j);
  });
  return { ...entries.build(order), ...sides };
}
