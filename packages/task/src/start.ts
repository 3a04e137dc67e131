// Where a run starts: at the user's guess, or at the last solution.

import { DimensionError } from "@minorant/core";
import type { Basis, OptimizeOptions, OptimizeResult } from "@minorant/integer";
import type { ConicProblem, Duals } from "@minorant/problem";
import { type Layout, triangleIndex } from "./data/convert.js";
import { spread } from "./data/selection.js";
import type { Multipliers, Point } from "./solution.js";

/** A guess at the scalar variables, in which NaN leaves one open, or any parts of a solution. */
export type Start =
  | ArrayLike<number>
  | (Partial<Omit<Point, "x"> & Omit<Multipliers, "duals" | "reducedCosts" | "coneDuals">> & {
      readonly x?: ArrayLike<number>;
      readonly duals?: ArrayLike<number>;
      readonly reducedCosts?: ArrayLike<number>;
      readonly coneDuals?: readonly ArrayLike<number>[];
    });

/** The user's guess, in the terms of the problem. What it leaves out is open. */
export function givenStart(start: Start, problem: ConicProblem, layout: Layout): OptimizeOptions["start"] {
  const parts = typeof start !== "object" || "length" in start ? { x: start } : start;
  const padded = (what: string, given: ArrayLike<number> | undefined, count: number, total: number) => {
    const values = new Float64Array(total).fill(NaN);
    if (given !== undefined) values.set(spread(`${what} in the start`, given, count));
    return values;
  };
  const x = padded("entries", parts.x, layout.variables, problem.costs.length);
  const { matrices = [], duals, reducedCosts, coneDuals, inequalityDuals = [], matrixDuals = [] } = parts;
  matrices.forEach((matrix, k) => {
    const order = layout.orders[k];
    if (matrix.rows !== order || matrix.columns !== order) {
      throw new DimensionError(`Matrix ${k} of the start does not have the order of matrix variable ${k}.`);
    }
    matrix.forEach((value, i, j) => {
      if (i >= j) x[layout.starts[k] + triangleIndex(order, i, j)] = value;
    });
  });
  if (!(duals || reducedCosts || coneDuals || inequalityDuals.length + matrixDuals.length > 0)) return x;
  const { rows, conic, semidefinite } = problem;
  const inequalities = semidefinite.length - layout.orders.length;
  const conicRows = conic.offset.length;
  const blocks = semidefinite.map(({ order }, k): Duals["semidefinite"][number] => {
    const slack = matrixDuals[k - inequalities];
    if (slack) return { kind: "dense", order: slack.rows, values: slack.clone().data };
    return inequalityDuals[k] ?? { kind: "factor", order, rank: 0, values: new Float64Array(0) };
  });
  return {
    x,
    duals: {
      bounds: padded("reduced costs", reducedCosts, layout.variables, x.length),
      rows: padded("duals", duals, layout.constraints, rows.lower.length),
      conic: padded(
        "duals of the cones",
        coneDuals?.flatMap((own) => Array.from(own)),
        conicRows,
        conicRows,
      ),
      semidefinite: blocks,
    },
  };
}

/** A basis or a solution of the right size is a fair guess, whatever has changed since. */
export function warmStart(
  last: OptimizeResult | undefined,
  problem: ConicProblem,
): Pick<OptimizeOptions, "start" | "basis" | "isStartInherited"> {
  if (!last?.x || last.x.length > problem.costs.length) return {};
  const basis = last.basis && extendBasis(last.basis, problem);
  if (last.x.length < problem.costs.length) return basis ? { basis } : {};
  const duals = last.duals && extendDuals(last.duals, problem);
  return { start: duals ? { x: last.x, duals } : last.x, isStartInherited: true, ...(basis && { basis }) };
}

/** New rows start as basic, and new variables at a bound. */
function extendBasis(basis: Basis, { costs, rows, conic, semidefinite }: ConicProblem): Basis | undefined {
  const missing = rows.matrix.rows + conic.matrix.rows + semidefinite.length - basis.rows.length;
  if (missing < 0) return undefined;
  const variables = Array.from(costs, (_, j) => basis.variables[j] ?? "lower");
  return { variables, rows: [...basis.rows, ...new Array<"basic">(missing).fill("basic")] };
}

/** New rows start without a price. */
function extendDuals(duals: Duals, { rows, conic, semidefinite }: ConicProblem): Duals | undefined {
  const fits =
    duals.rows.length <= rows.lower.length &&
    duals.conic.length === conic.offset.length &&
    duals.semidefinite.length === semidefinite.length &&
    duals.semidefinite.every(({ order }, k) => order === semidefinite[k].order);
  if (!fits) return undefined;
  const prices = new Float64Array(rows.lower.length);
  prices.set(duals.rows);
  return { bounds: duals.bounds, rows: prices, conic: duals.conic, semidefinite: duals.semidefinite };
}
