import { checkChoice } from "@minorant/core";
import { type DenseKernels, denseModule, Heap } from "@minorant/kernels";
import { ActiveSetSolver } from "../active-set/solver.js";
import type { Subproblem, SubproblemSolution, SubproblemSolver } from "../subproblem.js";
import { ColumnKkt } from "./column-kkt.js";
import type { KktSolver } from "./kkt.js";
import { Layout } from "./layout.js";
import { Limits } from "./limits.js";
import { InteriorPointMethod } from "./method.js";
import { VariableKkt } from "./variable-kkt.js";

export interface InteriorPointSolverOptions {
  /**
   * `direct` factorises the Newton system, on the side of the columns or of the variables, whichever is cheaper.
   * `iterative` uses conjugate gradients with a low-rank preconditioner. `auto` (the default) is direct unless both sides are large.
   */
  readonly kkt?: "auto" | "direct" | "iterative";
}

/** The flops of a factorisation above which `auto` iterates. */
const MAX_DIRECT_FLOPS = 5e9;
/** The iterations over which the cost of the Gram matrix is spread. */
const TYPICAL_ITERATIONS = 10;

/** Solves subproblems with nonnegative, second-order and semidefinite models by a primal-dual interior-point method. */
export class InteriorPointSolver implements SubproblemSolver {
  private readonly kkt: NonNullable<InteriorPointSolverOptions["kkt"]>;
  private heap: Heap<DenseKernels> | undefined;

  constructor({ kkt = "auto" }: InteriorPointSolverOptions = {}) {
    checkChoice("kkt", kkt, ["auto", "direct", "iterative"]);
    this.kkt = kkt;
  }

  solve(subproblem: Subproblem): SubproblemSolution {
    this.heap ??= new Heap(denseModule);
    const layout = new Layout(subproblem, this.heap);
    const limits = new Limits(layout);
    const solution = new InteriorPointMethod(layout, limits, this.chooseKkt(layout, limits)).run();
    return subproblem.rows && isInfeasible(subproblem, solution) ? { ...solution, status: "infeasible" } : solution;
  }

  private chooseKkt(layout: Layout, { isBounded, equalities }: Limits): KktSolver {
    const { rows, columns, work } = layout.matrix;
    const count = columns.length;
    const blocks = layout.blocks.length;
    const bounded = isBounded.reduce((sum, flag) => sum + flag, 0) / Math.max(1, rows);
    const byColumns = count ** 3 / 3 + work * count * (bounded + 1 / TYPICAL_ITERATIONS) + 2 * blocks * count ** 2;
    let byVariables = rows ** 3 / 3 + rows ** 2 * (count - layout.size);
    for (const { start, end, parts, coordinate, narrow } of layout.blocks) {
      const height = coordinate < 0 ? (narrow?.rows ?? rows) : 0;
      byVariables += height ** 2 * (end - start);
      for (const { cone, traced } of parts)
        if (traced.length < cone.dimension) byVariables += 2 * height * cone.dimension ** 2;
    }
    if (this.kkt === "iterative" || (this.kkt === "auto" && Math.min(byColumns, byVariables) > MAX_DIRECT_FLOPS)) {
      return new VariableKkt(layout, true);
    }
    // An equality is a zero compliance on one side, which is harmless, and a huge stiffness on the other.
    const handicap = equalities.length > 0 ? 100 : 1;
    return byColumns <= handicap * byVariables ? new ColumnKkt(layout, isBounded) : new VariableKkt(layout, false);
  }
}

/** An interior-point method only stalls on an empty set. Projecting onto it gives the proof. */
function isInfeasible(subproblem: Subproblem, { status }: SubproblemSolution): boolean {
  const { lower, upper, matrix } = subproblem.rows as NonNullable<Subproblem["rows"]>;
  const isUsed = new Uint8Array(matrix.rows);
  matrix.forEach((value, row) => {
    if (value !== 0) isUsed[row] = 1;
  });
  const isSuspect = lower.some((bound, r) => bound > upper[r] || (!isUsed[r] && (bound > 0 || upper[r] < 0)));
  if (status === "solved" && !isSuspect) return false;
  return new ActiveSetSolver().solve({ ...subproblem, blocks: [], costs: undefined }).status === "infeasible";
}
