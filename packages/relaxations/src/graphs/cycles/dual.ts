// Helmberg, "A cutting plane algorithm for large scale semidefinite relaxations" (2004): the multipliers of the
// inequalities are variables of the spectral bundle method, which come and go while it runs.
import { BundleSolver, type FunctionHandle } from "@minorant/bundle";
import { dot } from "@minorant/linalg";
import type { SparseMatrix } from "@minorant/matrix";
import { type CoefficientMatrix, maxEigenvalue, type PrimalMatrix, type SpectralChange } from "@minorant/spectral";
import type { WeightedCycle } from "./bound.js";
import { cycleKey, type Factor, type OddCycle } from "./separation.js";

/** Multipliers of the inequalities, and an x whose slack for the weights that they give is about semidefinite. */
export interface CyclePoint {
  readonly x: Float64Array;
  readonly cycles: readonly WeightedCycle[];
}

/** An inequality goes once its multiplier has been 0 at so many revisions in a row. */
const IDLE_REVISIONS = 2;
/** The function changes every few steps, so a model that spans the whole primal does not pay. */
const MAX_SUBSPACE_SIZE = 40;

/**
 * Minimises Σ x + Σ η·(length − 2) + n·λmax(L/4 − Diag(x) − Σ η·S) over x and η ≥ 0, where ⟨S, X⟩ = Σ s·X.
 * The solver works in units of the mean weight; all that goes in and out is in those of the graph.
 */
export class CycleDual {
  readonly solver: BundleSolver;
  readonly unit: number;
  private readonly order: number;
  private readonly handle: FunctionHandle<readonly PrimalMatrix[], SpectralChange>;
  /** The inequalities, in the order of the variables that follow x. */
  private pool: { readonly cycle: OddCycle; readonly key: string; idle: number }[];
  private revisedAt = 0;

  constructor(weights: SparseMatrix, { x, cycles }: CyclePoint, seed: number) {
    const order = weights.rows;
    const unit = weights.values.reduce((sum, weight) => sum + Math.abs(weight), 0) / weights.nonzeros;
    const laplacian = {
      kind: "sparse" as const,
      rows: [] as number[],
      columns: [] as number[],
      values: [] as number[],
    };
    weights.forEach((weight, i, j) => {
      laplacian.rows.push(i, i, j);
      laplacian.columns.push(j, i, j);
      laplacian.values.push(-weight / (4 * unit), weight / (4 * unit), weight / (4 * unit));
    });
    const coefficients = Array.from(x, (_, i) => ({ kind: "entry" as const, row: i, column: i, value: -1 }));
    const f = maxEigenvalue(
      [{ order, constant: laplacian, coefficients: [...coefficients, ...cycles.map(matrixOf)] }],
      {
        seed,
        maxSubspaceSize: MAX_SUBSPACE_SIZE,
      },
    );
    this.order = order;
    this.unit = unit;
    this.pool = cycles.map((cycle) => ({ cycle, key: cycleKey(cycle), idle: 0 }));
    this.solver = new BundleSolver({
      dimension: order + cycles.length,
      costs: [...x.map(() => 1), ...cycles.map(({ nodes }) => nodes.length - 2)],
      lower: [...x.map(() => -Infinity), ...cycles.map(() => 0)],
      start: [...addDiagonal(-1, cycles, x.slice()), ...cycles.map(({ multiplier }) => multiplier)].map(
        (entry) => entry / unit,
      ),
      proximalTerm: f.solverSettings().proximalTerm,
    });
    this.handle = this.solver.addFunction(f, { name: "λmax", factor: order, dynamic: true });
  }

  /** The Gram part of the recovered primal. */
  factor(): Factor | undefined {
    const [primal] = this.handle.approximatePrimal() ?? [];
    return primal?.kind === "gramSparse" ? { rank: primal.factor.columns, values: primal.factor.data } : undefined;
  }

  /** Appends up to `limit` of the cycles that are new, and deletes the idle ones. Returns how many were appended. */
  revise(cycles: readonly OddCycle[], limit: number): number {
    const { solver, order } = this;
    const { center, iterations } = solver.report();
    const known = new Set(this.pool.map(({ key }) => key));
    const fresh: typeof this.pool = [];
    for (const cycle of cycles) {
      const key = cycleKey(cycle);
      if (fresh.length < limit && !known.has(key)) fresh.push({ cycle, key, idle: 0 });
      known.add(key);
    }
    // Without a step, only the primal has changed, and an inequality with no multiplier may be what holds it.
    const age = Number(iterations > this.revisedAt);
    this.revisedAt = iterations;
    for (const [k, entry] of this.pool.entries()) entry.idle = center[order + k] > 0 ? 0 : entry.idle + age;
    const idle = this.pool.flatMap(({ idle }, k) => (idle >= IDLE_REVISIONS ? [order + k] : []));
    solver.modify((change) => {
      change.deleteVariables(idle);
      change.appendVariables({
        count: fresh.length,
        lower: 0,
        costs: fresh.map(({ cycle }) => cycle.nodes.length - 2),
      });
      change.changeFunction(this.handle, { data: { coefficients: [fresh.map(({ cycle }) => matrixOf(cycle))] } });
    });
    this.pool = [...this.pool.filter(({ idle }) => idle < IDLE_REVISIONS), ...fresh];
    return fresh.length;
  }

  /** The best point, with x raised by the Ritz value, so that its slack is about semidefinite. */
  best(): CyclePoint {
    const { order, unit, solver } = this;
    const { point, value } = solver.best();

    const eigenvalue = (value - dot(solver.report().ground.costs, point)) / order || 0;
    const cycles = this.pool.map(({ cycle }, k) => ({ ...cycle, multiplier: unit * point[order + k] }));
    const x = point.slice(0, order).map((entry) => unit * (entry + eigenvalue));
    return { x: addDiagonal(1, cycles, x), cycles: cycles.filter(({ multiplier }) => multiplier > 0) };
  }
}

/** Unlike S, the Laplacian of the changed weights has a diagonal. This adds a multiple of it to x. */
function addDiagonal(scale: number, cycles: readonly WeightedCycle[], x: Float64Array): Float64Array {
  for (const { nodes, signs, multiplier } of cycles) {
    for (const [k, node] of nodes.entries())
      x[node] += (scale * multiplier * (signs[k] + signs[(k || nodes.length) - 1])) / 2;
  }
  return x;
}

/** −S. */
function matrixOf({ nodes, signs }: OddCycle): CoefficientMatrix {
  return {
    kind: "sparse",
    rows: nodes,
    columns: [...nodes.slice(1), nodes[0]],
    values: signs.map((sign) => -sign / 2),
  };
}
