import type { ModelBlock } from "@minorant/qp";
import type { Cut } from "../interfaces.js";
import { combineCuts, cutValue, type PrimalCombiner } from "./cuts.js";

/** A cut with its history in the bundle. */
export interface BundleEntry<Primal> {
  readonly cut: Cut<Primal>;
  multiplier: number;
  /** Iterations since its multiplier was last positive. */
  idle: number;
  readonly isAggregate: boolean;
}

/** The numbers that a bundle may hold by default. */
const MEMORY_BUDGET = 4e6;
/** A cut that has had no multiplier for this many iterations rarely gets one again, but is priced in each. */
const MAX_IDLE = 100;

/**
 * About twice the dimension, which lets the model close around a vertex of a polyhedral function. In high dimensions
 * it is capped by memory, so that an iteration's cost grows only linearly.
 */
function defaultBundleSize(dimension: number): number {
  const cap = Math.floor(MEMORY_BUDGET / Math.max(dimension, 1));
  return Math.min(2 * dimension + 20, Math.max(cap, 40));
}

/** A bounded set of cuts, whose maximum is a polyhedral model. */
export class CutBundle<Primal> {
  entries: BundleEntry<Primal>[] = [];
  /** The entries' values at `center`, as far as they are known. */
  private values: number[] = [];
  private center: Float64Array | undefined;

  constructor(
    public dimension: number,
    private readonly combinePrimals: PrimalCombiner<Primal>,
    public maxSize?: number,
  ) {}

  /** Takes new cuts, the most important first, and makes room for them. */
  add(cuts: readonly Cut<Primal>[]): void {
    const maxSize = this.maxSize ?? defaultBundleSize(this.dimension);
    const fresh = cuts.slice(0, Math.max(1, maxSize >> 1));
    for (const entry of this.entries) entry.idle = entry.multiplier > 0 ? 0 : entry.idle + 1;
    this.keep((entry) => entry.idle <= MAX_IDLE);
    this.shrink(maxSize - fresh.length);
    for (const cut of fresh) this.entries.push({ cut, multiplier: 0, idle: 0, isAggregate: false });
  }

  replace(entries: BundleEntry<Primal>[]): void {
    this.entries = entries;
    this.values = [];
  }

  keep(stays: (entry: BundleEntry<Primal>, index: number) => boolean): void {
    const kept = this.entries.map(stays);
    if (kept.every(Boolean)) return;
    this.entries = this.entries.filter((_, j) => kept[j]);
    this.values = this.values.filter((_, j) => kept[j]);
  }

  block(center: Float64Array): ModelBlock {
    const { entries } = this;
    if (center !== this.center) this.values = [];
    this.center = center;
    for (let j = this.values.length; j < entries.length; j++) this.values.push(cutValue(entries[j].cut, center));
    return {
      columns: entries.map((entry) => entry.cut.subgradient),
      values: this.values,
      trace: 1,
      start: entries.map((entry) => entry.multiplier),
    };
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

  /** Drops the longest idle cuts, and then merges the lightest active ones, which keeps the aggregate in the model. */
  private shrink(size: number): void {
    const excess = this.entries.length - size;
    if (excess <= 0) return;
    const order = this.entries.toSorted((a, b) => b.idle - a.idle || a.multiplier - b.multiplier);
    const merging = order[excess - 1].multiplier > 0;
    const leaving = order.slice(0, merging ? excess + 1 : excess);
    const merged = merging ? this.aggregate(leaving) : undefined;
    const gone = new Set(leaving);
    this.keep((entry) => !gone.has(entry));
    if (!merged) return;
    const multiplier = leaving.reduce((sum, entry) => sum + entry.multiplier, 0);
    this.entries.push({ cut: merged, multiplier, idle: 0, isAggregate: true });
  }
}
