import type { Work } from "@minorant/core";
import type { KernelHelpers } from "@minorant/kernels";
import type { KktSystem } from "@minorant/qp";
import { combine } from "../../vectors.js";
import { FLOPS_PER_STEP } from "../work.js";
import { choleskyInSteps } from "./cholesky.js";
import { LeastEigenvalue } from "./least-eigenvalue.js";
import { type Batch, BlockMemory } from "./memory.js";
import { SchurComplement } from "./schur.js";
import type { SchurPlan } from "./schur-plan.js";
import type { SlackPattern } from "./sweeps.js";

/** Up to this order, a factorisation that shows a block not to limit the step costs less than Lanczos's method. */
const TESTED_ORDER = 64;
/** From this order on, a factorisation is worth cutting into steps. */
const STEPPED_ORDER = 512;

/**
 * All semidefinite cones, with the scaling H⁻¹V = sym(ZVS⁻¹) of Helmberg, Rendl, Vanderbei and Wolkowicz; Kojima, Shindoh
 * and Hara; and Monteiro. It needs no eigenvectors, and S enters only through its sparse Cholesky factor, so the one
 * cubic cost of a sparse block is the factorisation of Z. The blocks are the rows from `first` on in every vector.
 */
export class SemidefiniteBlocks {
  readonly degree: number;
  /** The work of one product with H⁻¹, and of the Schur complement. */
  readonly productFlops: number;
  readonly schurFlops: number;
  private readonly memory: BlockMemory;
  private readonly schur: SchurComplement;
  private readonly eigenvalue: LeastEigenvalue;
  /** The work since the last yield. */
  private flops = 0;

  constructor(
    private readonly first: number,
    plans: readonly SchurPlan[],
    patterns: readonly SlackPattern[],
    helpers?: KernelHelpers,
  ) {
    this.degree = plans.reduce((sum, { order }) => sum + order, 0);
    this.memory = new BlockMemory(plans, patterns, helpers);
    this.schur = new SchurComplement(this.memory, plans);
    this.eigenvalue = new LeastEigenvalue(this.memory);
    this.productFlops = this.memory.stripBatches.reduce((sum, { flops }) => sum + flops, 0);
    this.schurFlops = this.schur.flops;
  }

  /** Writes S = Z = I into vectors that are zero. */
  center(s: Float64Array, z: Float64Array): void {
    for (const { order, offset } of this.memory.blocks) {
      for (let j = 0, at = this.first + offset / 8; j < order; at += order - j++) {
        s[at] = 1;
        z[at] = 1;
      }
    }
  }

  /** Factorises the point to which the other methods refer. Returns false unless it is interior. */
  *setScaling(s: Float64Array, z: Float64Array): Work<boolean> {
    const { memory } = this;
    const { team, heap, blockBatches, failure } = memory;
    this.load(s, memory.s);
    this.load(z, memory.z);
    yield* this.run(blockBatches, (blocks, count) => team.add("stageFactors", blocks, count, memory.s, memory.z));
    heap.i32[failure / 4] = 0;
    const large = memory.blocks.filter(({ order }) => order >= STEPPED_ORDER);
    const others = blockBatches.filter(({ pointer }) => large.every(({ record }) => record !== pointer));
    yield* this.run(others, (blocks, count) => team.add("factorizeBlocks", blocks, count, failure));
    if (heap.i32[failure / 4] !== 0) return false;
    for (const { order, square, dualFactor } of large) {
      for (const matrix of [square, dualFactor]) if (!(yield* choleskyInSteps(memory, order, matrix))) return false;
    }
    yield* this.run(blockBatches, (blocks, count) => team.add("gatherFactors", blocks, count));
    return true;
  }

  /** Adds A'H⁻¹A to the dense blocks of the system. */
  *addSchurComplement(system: KktSystem): Work<void> {
    const { z, inverse } = this.memory;
    yield* this.multiply(z, 0, 1, inverse);
    yield* this.schur.addTo(system);
  }

  /** `into` = factor · H⁻¹v, for a v with the pattern of S. */
  *applyInverseScaling(factor: number, v: Float64Array, into: Float64Array): Work<void> {
    const { memory } = this;
    yield* this.loadSlackStep(v);
    yield* this.multiply(memory.z, factor, 0, memory.result);
    into.set(this.view(memory.result), this.first);
  }

  /** H⁻¹d = Z + sym((share · ΔZΔS − μI)S⁻¹), for a step to the central point with that μ. */
  *corrector(mu: number, share: number, ds: Float64Array, dz: Float64Array, into: Float64Array): Work<void> {
    const { memory } = this;
    yield* this.loadSlackStep(ds);
    this.load(dz, memory.dz);
    yield* this.multiply(memory.dz, share, -mu, memory.result);
    combine(1, this.view(memory.z), 1, this.view(memory.result), into.subarray(this.first));
  }

  /** The largest step up to `limit` that keeps S definite, to within the share `accuracy`. */
  *maxSlackStep(ds: Float64Array, limit: number, accuracy: number): Work<number> {
    const { heap, s, work } = this.memory;
    yield* this.loadSlackStep(ds);
    return yield* this.maxStep(s, this.memory.ds, limit, accuracy, (record, x, into) =>
      heap.kernels.applySlackStep(record, x, into, work),
    );
  }

  /** The same for Z. */
  *maxDualStep(dz: Float64Array, limit: number, accuracy: number): Work<number> {
    const { heap, z, dz: step, work } = this.memory;
    this.load(dz, step);
    return yield* this.maxStep(z, step, limit, accuracy, (record, x, into) =>
      heap.kernels.applyDualStep(record, step, x, into, work),
    );
  }

  /** LL' + αΔ is definite until α reaches −1/λ, for the least eigenvalue λ of the L⁻¹ΔL⁻ᵀ that `apply` applies. */
  private *maxStep(
    point: number,
    step: number,
    limit: number,
    accuracy: number,
    apply: (record: number, x: number, into: number) => void,
  ): Work<number> {
    const { heap, blocks, work } = this.memory;
    let length = limit;
    for (let b = 0, tested = 0; b < blocks.length && length > 0; b++) {
      for (tested = Math.max(tested, b); tested < blocks.length && blocks[tested].order <= TESTED_ORDER; ) tested++;
      if (tested > b) b += heap.kernels.countDefinite(blocks[b].record, tested - b, point, length, step, work);
      if (b === blocks.length) break;
      const { order, record } = blocks[b];
      length = -1 / (yield* this.eigenvalue.below(-1 / length, accuracy, order, (x, into) => apply(record, x, into)));
    }
    return length;
  }

  /** `into` = sym((scale · MV + shift · I)S⁻¹), where V is the last slack step that was loaded. */
  private *multiply(m: number, scale: number, shift: number, into: number): Work<void> {
    const { team, stripBatches } = this.memory;
    yield* this.run(stripBatches, (strips, count) => team.add("multiplyStrips", strips, count, m, scale, shift));
    yield* this.run(stripBatches, (strips, count) => team.add("symmetrizeStrips", strips, count, into));
  }

  private *loadSlackStep(v: Float64Array): Work<void> {
    const { team, blockBatches, ds } = this.memory;
    this.load(v, ds);
    yield* this.run(blockBatches, (blocks, count) => team.add("gatherSteps", blocks, count, ds));
  }

  /** Makes one call for each batch, and returns once all are done. */
  private *run(batches: readonly Batch[], call: (pointer: number, count: number) => void): Work<void> {
    const { team } = this.memory;
    for (let k = 0; k < batches.length; k++) {
      call(batches[k].pointer, batches[k].count);
      this.flops += batches[k].flops;
      if (this.flops < FLOPS_PER_STEP * team.threads || (k + 1) % team.threads > 0) continue;
      team.finish();
      this.flops = 0;
      yield;
    }
    team.finish();
  }

  private load(v: Float64Array, pointer: number): void {
    this.memory.heap.f64.set(v.subarray(this.first), pointer / 8);
  }

  private view(pointer: number): Float64Array {
    return this.memory.heap.doubles(pointer, this.memory.length);
  }
}
