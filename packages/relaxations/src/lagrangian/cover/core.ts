import { BundleSolver, type Minorant } from "@minorant/bundle";
import type { Steps } from "@minorant/core";
import type { CoverInstance } from "@minorant/formats";
import { type ConicProblem, createProblem } from "@minorant/problem";
import type { CoreRelaxation } from "../core.js";
import type { LagrangianRun } from "../run.js";
import { Shortlists } from "../shortlists.js";
import { dualValue, pickColumns, reducedCosts, rowMinima } from "./instance.js";

/** Each pricing lets in so many columns for each row: those of least reduced cost. */
const PRICED_COLUMNS = 3;
/** The first linear program has so many for each row. */
const PROGRAM_COLUMNS = 8;
/** A small bundle, because it only has to find the core. */
const BUNDLE_SIZE = 10;
/** A program's factor is nearly dense, so its cost grows faster than a round's. They are equal at about so many rows. */
const ROUND_ROWS = 400;
const MAX_LEAST_ROUNDS = 200;

/** L(y) = Σ yᵢ + Σ min(0, cⱼ − Σ_{i ∈ j} yᵢ) over y ≥ 0, on a core of columns (Caprara, Fischetti and Toth, 1999). */
export class CoverCore implements CoreRelaxation {
  readonly solver: BundleSolver;
  readonly leastRounds: number;
  /** At the multipliers that were priced last. */
  private readonly reduced: Float64Array;
  private readonly isInCore: Uint8Array;
  private columns: Int32Array = new Int32Array(0);
  private core: CoverInstance;

  /** `cheapest` has the least cost of covering each row, which an optimal multiplier need not exceed. */
  constructor(
    private readonly instance: CoverInstance,
    private readonly cheapest: Float64Array,
    private readonly run: LagrangianRun,
    resumed?: Float64Array,
  ) {
    const { costs, matrix } = instance;
    this.reduced = new Float64Array(costs.length);
    this.isInCore = Uint8Array.from(costs, (cost) => (cost <= 0 ? 1 : 0));
    this.core = instance;
    this.leastRounds = Math.min((matrix.rows / ROUND_ROWS) ** 2, MAX_LEAST_ROUNDS);
    // Each row takes its least share of a column's cost, so no reduced cost is negative.
    const start = rowMinima(matrix, (j) => costs[j] / (matrix.columnStarts[j + 1] - matrix.columnStarts[j]));
    if (resumed)
      this.priceAll(
        resumed.map((y) => Math.max(y, 0)),
        PROGRAM_COLUMNS,
      );
    this.priceAll(start, PROGRAM_COLUMNS);
    this.solver = new BundleSolver({
      dimension: matrix.rows,
      lower: 0,
      maxBundleSize: BUNDLE_SIZE,
      proximalTerm: "identity",
    });
    this.solver.addFunction({ evaluate: (y) => this.evaluate(y) });
  }

  *price(y: Float64Array): Steps<void> {
    this.priceAll(y, PRICED_COLUMNS);
    yield* this.run.pause();
  }

  *shrink(): Steps<void> {
    for (const j of this.columns) if (this.instance.costs[j] > 0) this.isInCore[j] = 0;
    this.priceAll(this.run.multipliers, PROGRAM_COLUMNS);
    this.solver.resetModel();
    yield* this.run.pause();
  }

  /** Only a column that costs nothing needs its upper bound. */
  restrictedProgram(): ConicProblem {
    const { costs, matrix } = this.core;
    const upper = costs.map((cost) => (cost <= 0 ? 1 : Infinity));
    return createProblem({ costs, lower: 0, upper, rows: { matrix, lower: 1 } });
  }

  *refine(x: Float64Array, duals: Float64Array): Steps<boolean> {
    const before = this.columns.length;
    this.run.offerCeiling(this.repairedCost(x));
    yield* this.price(duals.map((y) => Math.max(y, 0)));
    return this.columns.length > before;
  }

  /** The columns that are among the `count` most promising of some row at the best multipliers, and those at no cost. */
  promisingColumns(count: number): Int32Array {
    reducedCosts(this.instance, this.run.multipliers, this.reduced);
    const isPicked = Uint8Array.from(this.instance.costs, (cost) => (cost <= 0 ? 1 : 0));
    return this.markShortlisted(count, isPicked);
  }

  /** −L on the core. */
  private evaluate(y: Float64Array): Minorant {
    const { columnStarts, rowIndices } = this.core.matrix;
    this.run.oracleCalls++;
    const value = -reducedCosts(this.core, y, this.reduced);
    const subgradient = new Float64Array(y.length).fill(-1);
    for (let j = 0; j < this.columns.length; j++) {
      if (this.reduced[j] < 0) for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) subgradient[rowIndices[p]]++;
    }
    return { value, subgradient };
  }

  private priceAll(y: Float64Array, count: number): void {
    const { instance, reduced } = this;
    this.run.offerBound(dualValue(instance, y, reduced), y);
    this.columns = this.markShortlisted(count, this.isInCore);
    this.core = pickColumns(instance, this.columns);
  }

  /** Marks the `count` columns of least reduced cost in each row, and lists all that are marked. */
  private markShortlisted(count: number, marks: Uint8Array): Int32Array {
    const { rows, columns, columnStarts, rowIndices } = this.instance.matrix;
    const { reduced } = this;
    const lists = new Shortlists(rows, count);
    const { thresholds } = lists;
    for (let j = 0, p = 0; j < columns; j++) {
      // A marked column yields its place to one that would raise the bound.
      const score = marks[j] ? Math.max(reduced[j], 0) : reduced[j];
      for (const end = columnStarts[j + 1]; p < end; p++) {
        if (score < thresholds[rowIndices[p]]) lists.offer(rowIndices[p], j, score);
      }
    }
    lists.forEach(count, (_, j) => {
      marks[j] = 1;
    });
    const marked: number[] = [];
    for (let j = 0; j < columns; j++) if (marks[j]) marked.push(j);
    return Int32Array.from(marked);
  }

  /** The cost of x on the core, once each row has bought what it lacks from its cheapest column. */
  private repairedCost(x: Float64Array): number {
    const { costs, matrix } = this.core;
    const lacks = new Float64Array(matrix.rows).fill(1);
    let cost = 0;
    for (let j = 0; j < costs.length; j++) {
      const share = costs[j] <= 0 ? 1 : Math.min(Math.max(x[j], 0), 1);
      cost += share * costs[j];
      for (let p = matrix.columnStarts[j]; p < matrix.columnStarts[j + 1]; p++) lacks[matrix.rowIndices[p]] -= share;
    }
    return lacks.reduce((sum, lack, i) => sum + Math.max(lack, 0) * this.cheapest[i], cost);
  }
}
