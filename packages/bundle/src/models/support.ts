import { DimensionError, InputError } from "@minorant/core";
import { type SparseVector, vectorDot } from "@minorant/linalg";
import { type Numbers, readNumbers } from "@minorant/modifications";
import type { ModelBlock } from "@minorant/qp";
import type {
  Center,
  Cut,
  CuttingModel,
  Evaluation,
  ModelChange,
  PreparedChange,
  StructuredFunction,
} from "../interfaces.js";
import { PolyhedralModel } from "./polyhedral.js";

const unit = (index: number, value = 1): SparseVector => ({
  indices: Int32Array.of(index),
  values: Float64Array.of(value),
});

/** A compact convex set, as its support function max { x'z : x in the set } needs it. */
interface SupportedSet<Data> {
  readonly dimension: number;
  maximizer(z: Float64Array): Float64Array;
  /** Blocks without values, whose columns generate the set. */
  readonly parts: readonly (Omit<ModelBlock, "values" | "columns"> & { readonly columns: readonly SparseVector[] })[];
  /** The set after a change. */
  changed(change: ModelChange<Data>): SupportedSet<Data>;
}

/** The model that is the support function itself, so it never needs a null step. Its primal is the point x. */
class SupportModel<Data> implements CuttingModel<Float64Array, Data, Float64Array> {
  private multipliers: readonly Float64Array[] | undefined;

  constructor(private set: SupportedSet<Data>) {}

  query(point: Float64Array): Float64Array {
    return this.set.maximizer(point);
  }

  receive(point: Float64Array, x: Float64Array): Evaluation<Float64Array> {
    return { value: vectorDot(x, point), cut: { offset: 0, subgradient: x, primal: x } };
  }

  /** The model is complete from the start, so there is nothing to take in or to forget. */
  update(): void {}

  clearAggregates(): void {}

  blocks({ point }: Center): ModelBlock[] {
    return this.set.parts.map((part, b) => ({
      ...part,
      values: part.columns.map((column) => vectorDot(column, point)),
      start: this.multipliers?.[b],
    }));
  }

  setMultipliers(multipliers: readonly Float64Array[]): void {
    this.multipliers = multipliers;
  }

  aggregate(): Cut<Float64Array> | undefined {
    const { multipliers, set } = this;
    if (!multipliers) return undefined;
    const x = new Float64Array(set.dimension);
    set.parts.forEach(({ columns }, b) => {
      for (const [j, { indices, values }] of columns.entries()) x[indices[0]] += multipliers[b][j] * values[0];
    });
    return { offset: 0, subgradient: x, primal: x };
  }

  reset(): void {
    this.multipliers = undefined;
  }

  prepareChange(change: ModelChange<Data>): PreparedChange {
    const set = this.set.changed(change);
    const commit = () => {
      this.set = set;
      this.reset();
    };
    return { keepsValues: false, commit };
  }
}

/** A penalty's model must be one block, which the exact model of a box is not. This one collects the set's vertices. */
class SampledSupportModel<Data> extends PolyhedralModel<Float64Array> {
  constructor(private readonly current: { set: SupportedSet<Data> }) {
    const evaluate = (z: Float64Array) => {
      const x = current.set.maximizer(z);
      return { value: vectorDot(x, z), subgradient: x, primal: x };
    };
    super({ evaluate }, { dimension: current.set.dimension, isPenalty: true });
  }

  override prepareChange(change: ModelChange<unknown>): PreparedChange {
    const set = this.current.set.changed(change as ModelChange<Data>);
    const commit = () => {
      this.current.set = set;
      this.bundle.dimension = set.dimension;
      this.reset();
    };
    return { keepsValues: false, commit };
  }
}

/** Finite bounds. In a change, they are those of the appended arguments, in the order of their appending. */
export interface Box {
  readonly lower: Numbers;
  readonly upper: Numbers;
}

function box(lower: Float64Array, upper: Float64Array): SupportedSet<Box> {
  const crossed = lower.findIndex((bound, i) => bound > upper[i]);
  if (crossed >= 0) throw new InputError(`The box's bounds are crossed at index ${crossed}.`);
  return {
    dimension: lower.length,
    maximizer: (z) => z.map((entry, i) => (entry > 0 ? upper[i] : lower[i])),
    parts: Array.from(lower, (bound, i) => ({ columns: [unit(i, bound), unit(i, upper[i])], trace: 1 })),
    changed({ arguments: change, data }) {
      const count = change.appendedCount;
      if (count > 0 && !data) throw new InputError("A box needs the bounds of its appended arguments as data.");
      const follow = (old: Float64Array, side: keyof Box) =>
        Float64Array.from(change.apply(old, readNumbers(side, data?.[side], count, 0)));
      return box(follow(lower, "lower"), follow(upper, "upper"));
    },
  };
}

function simplex(dimension: number): SupportedSet<never> {
  if (dimension === 0) throw new DimensionError("The largest entry needs at least one argument.");
  return {
    dimension,
    maximizer(z) {
      const x = new Float64Array(dimension);
      x[z.reduce((best, entry, i) => (entry > z[best] ? i : best), 0)] = 1;
      return x;
    },
    parts: [{ columns: Array.from({ length: dimension }, (_, i) => unit(i)), trace: 1 }],
    changed: (change) => simplex(change.arguments.newCount),
  };
}

function secondOrderBase(dimension: number): SupportedSet<never> {
  if (dimension < 2) throw new DimensionError("A second-order support function needs at least two arguments.");
  return {
    dimension,
    maximizer(z) {
      const length = Math.sqrt(z.reduce((sum, entry, i) => (i > 0 ? sum + entry * entry : sum), 0));
      return z.map((entry, i) => (i === 0 ? 1 : entry / (length || 1)));
    },
    parts: [{ columns: Array.from({ length: dimension }, (_, i) => unit(i)), trace: 1, secondOrder: [dimension] }],
    changed: (change) => secondOrderBase(change.arguments.newCount),
  };
}

/**
 * z ↦ max { x'z : lower ≤ x ≤ upper }, with an exact model. The box [−1, 1] gives the ℓ1 norm, and a nonnegative box
 * [0, u] gives the weighted violation Σ uᵢ·max(0, zᵢ).
 */
export function boxSupport({ lower, upper }: Box): StructuredFunction<Float64Array, Box> {
  return {
    createModel({ dimension, isPenalty }) {
      const set = box(readNumbers("lower", lower, dimension, 0), readNumbers("upper", upper, dimension, 0));
      return isPenalty ? new SampledSupportModel({ set }) : new SupportModel(set);
    },
  };
}

/** z ↦ max { x'z : x ≥ 0, Σ x = 1 } = max zᵢ, with an exact model. As a penalty it enforces z ≤ 0. */
export function nonnegativeSupport(): StructuredFunction<Float64Array> {
  return { createModel: ({ dimension }) => new SupportModel(simplex(dimension)) };
}

/** z ↦ z₀ + ‖z₁…‖, with an exact model. As a penalty it keeps −z in the second-order cone. */
export function secondOrderSupport(): StructuredFunction<Float64Array> {
  return { createModel: ({ dimension }) => new SupportModel(secondOrderBase(dimension)) };
}
