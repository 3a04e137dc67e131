import { SparseMatrix } from "@minorant/matrix";
import { type ConicProblem, conicForm, INFINITE_BOUND } from "@minorant/problem";
import type { Reduction } from "./reduction.js";

/** The first reduction: to a minimisation, with cones for quadratic rows and with no bounds that stand for infinity. */
export function normalize(original: ConicProblem): Reduction {
  const form = conicForm(original);
  const { costs, offset, quadratic: q, lower, upper, rows } = form.problem;
  const negated = original.sense === "maximize";
  const signed = (values: Float64Array) => (negated ? values.map((value) => 0 - value) : values);
  const problem: ConicProblem = {
    ...form.problem,
    sense: "minimize",
    costs: signed(costs),
    offset: negated ? -offset : offset,
    quadratic: q && new SparseMatrix(q.rows, q.columns, q.columnStarts, q.rowIndices, signed(q.values)),
    lower: widen(lower, -1),
    upper: widen(upper, 1),
    rows: { ...rows, lower: widen(rows.lower, -1), upper: widen(rows.upper, 1) },
  };
  const ownCones = original.conic.offset.length;
  return {
    problem,
    negated,
    reduce({ x, duals }) {
      const conic = new Float64Array(problem.conic.offset.length);
      conic.set(duals.conic);
      if (duals.quadratic?.length === conic.length - ownCones) conic.set(duals.quadratic, ownCones);
      const rows = signed(duals.rows).slice();
      for (const { row } of original.rows.quadratic) rows[row] = 0;
      return { x, duals: { bounds: signed(duals.bounds), rows, conic, semidefinite: duals.semidefinite } };
    },
    restore({ x, duals }, weight) {
      // A dual ray belongs to the minimisation of 0, whatever the sense.
      const rates = weight === 0 ? duals : { ...duals, bounds: signed(duals.bounds), rows: signed(duals.rows) };
      if (original.rows.quadratic.length === 0) return { x, duals: rates };
      const rows = weight === 0 ? rates.rows : form.rowDuals(x, rates);
      const { conic } = duals;
      return { x, duals: { ...rates, rows, conic: conic.slice(0, ownCones), quadratic: conic.slice(ownCones) } };
    },
  };
}

function widen(bounds: Float64Array, side: number): Float64Array {
  const result = bounds.slice();
  for (let i = 0; i < bounds.length; i++) if (side * bounds[i] >= INFINITE_BOUND) result[i] = side * Infinity;
  return result;
}
