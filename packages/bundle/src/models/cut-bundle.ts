import { entryCount, type Vector } from "@minorant/linalg";
import type { ModelBlock } from "@minorant/qp";
import type { Cut } from "../interfaces.js";
import { combineCuts, cutBytes, cutValue, isSameCut, type PrimalCombiner } from "./cuts.js";

/** A cut with its history in the bundle. */
export interface BundleEntry<Primal> {
  readonly cut: Cut<Primal>;
  multiplier: number;
  /** Iterations since its multiplier was last positive. */
  idle: number;
  readonly isAggregate: boolean;
}

/** A bounded set of cuts, whose maximum is a polyhedral model. */
export class CutBundle<Primal> {
  entries: BundleEntry<Primal>[] = [];
  /** The memory that the cuts take, and the entries of their subgradients. */
  bytes = 0;
  numbers = 0;
  /** A cut that has had no multiplier for this many iterations rarely gets one again, but is priced in each. */
  maxIdle = 100;
  /** The entries' values at `center`, as far as they are known. */
  private values: number[] = [];
  private center: Float64Array | undefined;

  constructor(
    public dimension: number,
    private readonly combinePrimals: PrimalCombiner<Primal>,
    public maxSize?: number,
  ) {}

  /** Takes new cuts, the most important first, and makes room for them. One that it already has takes no more room. */
  add(cuts: readonly Cut<Primal>[]): void {
    // Twice the dimension lets the model close around a vertex of a polyhedral function.
    const maxSize = this.maxSize ?? 2 * this.dimension + 20;
    let isStale = false;
    for (const entry of this.entries) {
      entry.idle = entry.multiplier > 0 ? 0 : entry.idle + 1;
      isStale ||= entry.idle > this.maxIdle;
    }
    const fresh: Cut<Primal>[] = [];
    for (const cut of cuts) if (fresh.length < Math.max(1, maxSize >> 1) && !this.renew(cut)) fresh.push(cut);
    if (isStale) this.keep((entry) => entry.idle <= this.maxIdle);
    this.shrink(maxSize - fresh.length);
    for (const cut of fresh) this.push({ cut, multiplier: 0, idle: 0, isAggregate: false });
  }

  replace(entries: readonly BundleEntry<Primal>[]): void {
    this.entries = [];
    this.values = [];
    this.bytes = this.numbers = 0;
    for (const entry of entries) this.push(entry);
  }

  keep(stays: (entry: BundleEntry<Primal>) => boolean): void {
    const { entries, values } = this;
    this.entries = [];
    this.values = [];
    for (let j = 0; j < entries.length; j++) {
      if (!stays(entries[j])) {
        this.bytes -= cutBytes(entries[j].cut);
        this.numbers -= entryCount(entries[j].cut.subgradient);
        continue;
      }
      this.entries.push(entries[j]);
      if (j < values.length) this.values.push(values[j]);
    }
  }

  block(center: Float64Array): ModelBlock {
    const { entries } = this;
    if (center !== this.center) this.values = [];
    this.center = center;
    for (let j = this.values.length; j < entries.length; j++) this.values.push(cutValue(entries[j].cut, center));
    const columns: Vector[] = [];
    const start: number[] = [];
    for (const { cut, multiplier } of entries) {
      columns.push(cut.subgradient);
      start.push(multiplier);
    }
    return { columns, values: this.values, trace: 1, start };
  }

  setMultipliers(multipliers: Float64Array): void {
    for (let j = 0; j < multipliers.length; j++) this.entries[j].multiplier = multipliers[j];
  }

  /** The entries with a positive multiplier, or else the newest, with weights that sum to 1. */
  active(among = this.entries): { cuts: Cut<Primal>[]; weights: number[] } {
    const active = among.filter((entry) => entry.multiplier > 0);
    if (active.length === 0) return { cuts: among.slice(-1).map((entry) => entry.cut), weights: [1] };
    const total = active.reduce((sum, entry) => sum + entry.multiplier, 0);
    return { cuts: active.map((entry) => entry.cut), weights: active.map((entry) => entry.multiplier / total) };
  }

  aggregate(among = this.entries): Cut<Primal> | undefined {
    const { cuts, weights } = this.active(among);
    return cuts.length > 0 ? combineCuts(cuts, weights, this.dimension, this.combinePrimals) : undefined;
  }

  /**
   * Drops the longest idle cuts, and then merges the lightest active ones, which keeps the aggregate in the model.
   * Cuts that no subproblem has seen yet stay.
   */
  shrink(size: number): void {
    const excess = this.entries.length - size;
    if (excess <= 0) return;
    const order = this.entries
      .filter((entry) => entry.idle > 0 || entry.multiplier > 0)
      .sort((a, b) => b.idle - a.idle || a.multiplier - b.multiplier);
    const merging = !(order[excess - 1]?.multiplier === 0);
    const leaving = order.slice(0, merging ? excess + 1 : excess);
    const multiplier = leaving.reduce((sum, entry) => sum + entry.multiplier, 0);
    const merged = multiplier > 0 ? this.aggregate(leaving) : undefined;
    const gone = new Set(leaving);
    this.keep((entry) => !gone.has(entry));
    if (merged) this.push({ cut: merged, multiplier, idle: 0, isAggregate: true });
  }

  private push(entry: BundleEntry<Primal>): void {
    this.entries.push(entry);
    this.bytes += cutBytes(entry.cut);
    this.numbers += entryCount(entry.cut.subgradient);
  }

  /** Whether the cut is here already. Of two copies the higher stays, as it has the smaller rounding margin. */
  private renew(cut: Cut<Primal>): boolean {
    const { entries, values } = this;
    for (let j = entries.length - 1; j >= 0; j--) {
      const old = entries[j].cut;
      // Of two parallel cuts only the higher counts, and one column must not stand twice in a subproblem.
      if (old.subgradient !== cut.subgradient && !isSameCut(old, cut)) continue;
      entries[j].idle = 0;
      if (cut.offset <= old.offset) return true;
      // The subproblem's solvers know a column by its identity.
      const higher = { ...cut, subgradient: old.subgradient };
      entries[j] = { ...entries[j], cut: higher, isAggregate: false };
      this.bytes += cutBytes(higher) - cutBytes(old);
      if (j < values.length) values[j] += cut.offset - old.offset;
      return true;
    }
    return false;
  }
}
