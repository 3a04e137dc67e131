import { SparseBuilder, type SparseMatrix } from "@minorant/matrix";
import type { ConicProblem } from "../problem.js";

/** A constraint is a ranged row, a whole cone of the conic rows, or a matrix inequality. */
export const CONSTRAINT_KINDS = ["rows", "cones", "semidefinite"] as const;

export type ConstraintKind = (typeof CONSTRAINT_KINDS)[number];

/** One whole number for each constraint. */
export type ConstraintLabels = Readonly<Record<ConstraintKind, Int32Array>>;

export function labelConstraints({ rows, conic, semidefinite }: ConicProblem, label: number): ConstraintLabels {
  return {
    rows: new Int32Array(rows.lower.length).fill(label),
    cones: new Int32Array(conic.cones.length).fill(label),
    semidefinite: new Int32Array(semidefinite.length).fill(label),
  };
}

/** Visits each variable of each constraint, some more than once. A stored zero does not count. */
export function forEachIncidence(
  { rows, conic, semidefinite, indicators }: ConicProblem,
  visit: (kind: ConstraintKind, constraint: number, variable: number) => void,
): void {
  rows.matrix.forEach((value, row, variable) => {
    if (value !== 0) visit("rows", row, variable);
  });
  for (const { row, first, second, values } of rows.quadratic) {
    values.forEach((value, k) => {
      if (value === 0) return;
      visit("rows", row, first[k]);
      visit("rows", row, second[k]);
    });
  }
  for (const { row, variable } of indicators ?? []) visit("rows", row, variable);
  const coneOfRow = conic.cones.flatMap(({ dimension }, cone) => new Array<number>(dimension).fill(cone));
  conic.matrix.forEach((value, row, variable) => {
    if (value !== 0) visit("cones", coneOfRow[row], variable);
  });
  semidefinite.forEach(({ variables, values }, inequality) => {
    variables.forEach((variable, k) => {
      if (variable >= 0 && values[k] !== 0) visit("semidefinite", inequality, variable);
    });
  });
}

/**
 * Which constraint has which variable: one row for each ranged row, then for each cone, then for each matrix inequality.
 * Only the places of its entries mean anything.
 */
export function incidenceMatrix(problem: ConicProblem): SparseMatrix {
  const { rows, conic, semidefinite, costs } = problem;
  const first = { rows: 0, cones: rows.lower.length, semidefinite: rows.lower.length + conic.cones.length };
  const builder = new SparseBuilder();
  // A matrix inequality has many entries for one variable, and they mostly follow each other.
  const latest = new Int32Array(costs.length).fill(-1);
  forEachIncidence(problem, (kind, constraint, variable) => {
    if (latest[variable] !== first[kind] + constraint) builder.add(first[kind] + constraint, variable, 1);
    latest[variable] = first[kind] + constraint;
  });
  return builder.build(first.semidefinite + semidefinite.length, costs.length);
}
