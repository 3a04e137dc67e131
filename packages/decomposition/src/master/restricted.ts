import { GrowableArray, SparseMatrix } from "@minorant/matrix";
import { ampleWork } from "../oracles/workspace.js";
import type { Method } from "../run/requests.js";
import type { RunState } from "../run/state.js";
import { Simplex } from "../simplex/simplex.js";
import { AT_LOWER, BASIC } from "../simplex/tableau.js";
import { dot, pick, sparseDot } from "../vectors.js";
import { type DualFunction, type Mixture, reducedCostsOf } from "./dual-function.js";
import { type Column, Pool, priceOf } from "./pool.js";

export interface RestrictedSolution<Source> {
  /** The maximiser of the cutting-plane model in the box, and its value there. */
  readonly point: Float64Array;
  readonly value: number;
  /** Whether neither the box nor a part without points matters. Then `value` is an upper bound on D everywhere. */
  readonly isGlobal: boolean;
  readonly mixture: Mixture<Source>;
  readonly frameValues: Float64Array;
}

/** `empty`: no point of the box meets the constraints. `open`: the model has no maximum. */
export type RestrictedOutcome<Source> = RestrictedSolution<Source> | "empty" | "open" | "failed";

/** The columns that a part may add to the program in one round. */
const ENTERING = 8;
/** A column enters if its reduced cost is negative by this share of its terms. */
const PRICING_TOLERANCE = 1e-11;
/** Idle columns leave once there are this many for each row. */
const COLUMNS_PER_ROW = 4;
/** A solution proves something only if it meets each row to this share of the row's terms and of its largest entry. */
const RESIDUAL = 1e-7;
/** The work between two reports: some tens of milliseconds. */
const SLICE = 2e7;

/**
 * The restricted master program: the linear program over the columns that are known. Its dual maximises their
 * cutting-plane model, and a pair of artificial columns in each row confines that to a box. The program holds only the
 * columns that matter, and takes the others from the pools as they price out.
 */
export class RestrictedMaster<Source> {
  private members: Map<Column<Source>, number>[] = [];
  /** The statuses of the frame's and the artificial columns, and of the rows. */
  private statuses: { head: Int8Array; rows: Int8Array } | undefined;

  constructor(private readonly state: RunState) {}

  /** Maximises the model within `radius` of `center`, in the maximum norm. */
  *solve(dual: DualFunction<Source>, center: Float64Array, radius: number): Method<RestrictedOutcome<Source>> {
    const prices = dual.parts.map(({ rows }) => pick(center, rows));
    const shifts = this.prepare(dual, prices);
    for (;;) {
      const program = this.build(dual, center, radius, prices, shifts);
      const simplex = new Simplex(program.rows.matrix);
      simplex.setBasis(this.basis());
      simplex.load(program);
      let outcome = simplex.solve(SLICE);
      for (let slices = ampleWork(program) / SLICE; outcome === "paused" && slices > 0; slices--) {
        yield* this.state.report();
        outcome = simplex.solve(SLICE);
      }
      this.state.work += simplex.work + 30 * program.rows.matrix.nonzeros;
      this.keep(simplex.basis(), dual.frame.costs.length + 2 * center.length);
      if (outcome === "unbounded") return "empty";
      if (outcome === "infeasible") return this.admitAll(dual) ? yield* this.solve(dual, center, radius) : "open";
      if (outcome !== "optimal") return "failed";
      const point = center.map((y, i) => y + simplex.multiplier(i));
      const levels = shifts.map((shift, k) => (shift ?? 0) + simplex.multiplier(center.length + k));
      if (this.admit(dual, point, levels)) continue;
      const x = simplex.point();
      const constant = dual.parts.reduce((sum, { count }, k) => sum + count * (shifts[k] ?? 0), dual.frame.offset);
      const value = constant + dot(dual.frame.sides, center) + dot(program.costs, x);
      const width = dual.frame.costs.length;
      const isInside = x.subarray(width, width + 2 * center.length).every((entry) => entry <= 1e-9);
      const hasPoints = dual.parts.every(({ count }, k) => count === 0 || shifts[k] !== undefined);
      const isGlobal = isInside && hasPoints && meetsRows(program.rows.matrix, program.rows.lower, x);
      return {
        point,
        value,
        isGlobal,
        mixture: this.mixture(x, width + 2 * center.length),
        frameValues: x.slice(0, width),
      };
    }
  }

  /** Whether the frame and the known rays leave no point at all: then some combination of them descends for ever. */
  *hasEmptyDomain(dual: DualFunction<Source>): Method<boolean> {
    const { frame } = dual;
    const cone = (bounds: Float64Array) => bounds.map((bound) => (Number.isFinite(bound) ? 0 : bound));
    const parts = dual.parts.map((part) => {
      const pool = new Pool<Source>(Infinity);
      for (const column of part.pool.all()) if (column.isRay) pool.add(column);
      return { ...part, pool };
    });
    const origin = new Float64Array(frame.sides.length);
    const directions = { ...frame, sides: origin, lower: cone(frame.lower), upper: cone(frame.upper) };
    const master = new RestrictedMaster<Source>(this.state);
    return (yield* master.solve({ ...dual, frame: directions, parts }, origin, Infinity)) === "empty";
  }

  /** Lets each part's best point in, and returns its price. Costs are stated relative to it, which keeps them small. */
  private prepare({ parts }: DualFunction<Source>, prices: readonly Float64Array[]): (number | undefined)[] {
    if (this.members.length === 0) this.members = parts.map(() => new Map());
    const total = this.members.reduce((sum, members) => sum + members.size, 0);
    const isCrowded = total > COLUMNS_PER_ROW * (this.statuses?.rows.length ?? Infinity);
    return parts.map(({ pool }, k) => {
      const members = this.members[k];
      if (isCrowded) for (const [column, status] of members) if (status !== BASIC) members.delete(column);
      const best = pool.best(prices[k]);
      if (best && !members.has(best)) members.set(best, AT_LOWER);
      return best && priceOf(best, prices[k]);
    });
  }

  /** Lets the columns in that cut off the point. Returns whether there are any. */
  private admit({ parts }: DualFunction<Source>, point: Float64Array, levels: readonly number[]): boolean {
    let count = 0;
    parts.forEach(({ rows, pool, count: blocks }, k) => {
      if (blocks === 0) return;
      const prices = pick(point, rows);
      const entering = pool.lowest(ENTERING, (column) => {
        const [gain, level] = [sparseDot(column.entries, prices), column.isRay ? 0 : levels[k]];
        const noise = PRICING_TOLERANCE * (Math.abs(column.cost) + Math.abs(gain));
        const reduced = column.cost - gain - level + noise;
        return reduced < 0 && this.members[k].has(column) ? 0 : reduced;
      });
      for (const column of entering) this.members[k].set(column, AT_LOWER);
      count += entering.length;
      this.state.work += pool.size * (10 + rows.length);
    });
    return count > 0;
  }

  private admitAll({ parts }: DualFunction<Source>): boolean {
    const missing = parts.map(({ pool }, k) => [...pool.all()].filter((column) => !this.members[k].has(column)));
    for (const [k, columns] of missing.entries()) for (const column of columns) this.members[k].set(column, AT_LOWER);
    return missing.some((columns) => columns.length > 0);
  }

  /** The columns are the frame's, the artificial ones and the members. Its multipliers are the step from the centre. */
  private build(
    { frame, parts }: DualFunction<Source>,
    center: Float64Array,
    radius: number,
    prices: readonly Float64Array[],
    shifts: readonly (number | undefined)[],
  ) {
    const [starts, indices] = [0, 0].map(() => new GrowableArray(Int32Array));
    const [values, costs, upper] = [0, 0, 0].map(() => new GrowableArray(Float64Array));
    starts.append(frame.matrix.columnStarts);
    indices.append(frame.matrix.rowIndices);
    values.append(frame.matrix.values);
    costs.append(reducedCostsOf(frame, center).reduced);
    upper.append(frame.upper);
    const add = (row: number, value: number) => {
      indices.push(row);
      values.push(value);
    };
    const close = (cost: number, isAllowed: boolean) => {
      starts.push(indices.length);
      costs.push(isAllowed ? cost : 0);
      upper.push(isAllowed ? Infinity : 0);
    };
    for (let i = 0; i < 2 * center.length; i++) {
      add(i >> 1, i % 2 === 0 ? 1 : -1);
      close(radius, radius < Infinity);
    }
    parts.forEach(({ rows, count }, k) => {
      for (const column of this.members[k].keys()) {
        const { entries, isRay } = column;
        for (let e = 0; e < entries.indices.length; e++) add(rows[entries.indices[e]], entries.values[e]);
        if (!isRay) add(center.length + k, 1);
        close(priceOf(column, prices[k]) - (isRay ? 0 : (shifts[k] ?? 0)), count > 0);
      }
    });
    const sides = Float64Array.from([
      ...frame.sides,
      ...parts.map(({ count }, k) => (shifts[k] === undefined ? 0 : count)),
    ]);
    const matrix = new SparseMatrix(sides.length, costs.length, starts.view(), indices.view(), values.view());
    const lower = new Float64Array(costs.length);
    lower.set(frame.lower);
    return { costs: costs.view(), lower, upper: upper.view(), rows: { matrix, lower: sides, upper: sides } };
  }

  private basis(): Int8Array | undefined {
    if (!this.statuses) return undefined;
    const members = this.members.flatMap((statuses) => [...statuses.values()]);
    return Int8Array.from([...this.statuses.head, ...members, ...this.statuses.rows]);
  }

  private keep(basis: Int8Array, first: number): void {
    let j = first;
    for (const members of this.members) for (const column of members.keys()) members.set(column, basis[j++]);
    this.statuses = { head: basis.subarray(0, first), rows: basis.subarray(j) };
  }

  private mixture(x: Float64Array, first: number): Mixture<Source> {
    let j = first;
    return this.members.map((members) => {
      const weights = [...members.keys()].map((column) => [column, x[j++]] as const);
      return new Map(weights.filter(([, weight]) => weight > 0));
    });
  }
}

function meetsRows(matrix: SparseMatrix, sides: Float64Array, x: Float64Array): boolean {
  const residuals = sides.slice();
  const [terms, largest] = [0, 0].map(() => new Float64Array(sides.length));
  matrix.forEach((value, i, j) => {
    residuals[i] -= value * x[j];
    terms[i] += Math.abs(value * x[j]);
    largest[i] = Math.max(largest[i], Math.abs(value));
  });
  return residuals.every((residual, i) => Math.abs(residual) <= RESIDUAL * (terms[i] + largest[i]));
}
