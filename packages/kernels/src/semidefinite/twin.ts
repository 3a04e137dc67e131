import { type DenseKernels, denseModule } from "../dense/index.js";
import type { Views } from "../module.js";
import { SCHUR_LANES, type SchurKernels, schurModule } from "../schur/index.js";
import { SemidefiniteRecord as Block, STRIP_ROWS, SemidefiniteSweep as Sweep } from "./layout.js";

/** `SemidefiniteKernels` in plain loops. Its `square` holds a product row after row, where the compiled code has strips. */
export class SemidefiniteTwin {
  readonly cholesky: DenseKernels["cholesky"];
  readonly multiply: DenseKernels["multiply"];
  readonly solveTriangular: DenseKernels["solveTriangular"];
  readonly dot: DenseKernels["dot"];
  readonly addScaled: DenseKernels["addScaled"];
  private readonly schur: SchurKernels;

  constructor(private readonly views: Views) {
    const dense = denseModule.twin(views);
    this.cholesky = dense.cholesky;
    this.multiply = dense.multiply;
    this.solveTriangular = dense.solveTriangular;
    this.dot = dense.dot;
    this.addScaled = dense.addScaled;
    this.schur = schurModule.twin(views);
  }

  stageFactors(blocks: number, count: number, s: number, z: number): void {
    const { f64, i32 } = this.views;
    for (const { order, offset, pivots, square, dualFactor } of this.records(blocks, count)) {
      this.expand(order, z + offset, dualFactor);
      for (let j = 0; j < order; j++) {
        const column = square / 8 + order * i32[pivots / 4 + j];
        for (let i = 0; i < order; i++) f64[column + i32[pivots / 4 + i]] = this.entry(order, s + offset, i, j);
      }
    }
  }

  factorizeBlocks(blocks: number, count: number, failure: number, work: number): void {
    for (const { order, square, dualFactor } of this.records(blocks, count)) {
      const fails = [square, dualFactor].some((matrix) => this.cholesky(order, matrix, order, work) < order);
      if (fails) this.views.i32[failure / 4] = 1;
    }
  }

  gatherFactors(blocks: number, count: number): void {
    const { f64, i32 } = this.views;
    for (const { at, order, pivots, square } of this.records(blocks, count)) {
      const weight = (target: number, source: number) => {
        const [p, q] = [i32[pivots / 4 + target], i32[pivots / 4 + source]];
        const entry = p === q ? 1 : -f64[square / 8 + Math.max(p, q) + Math.min(p, q) * order];
        return entry / f64[square / 8 + p + p * order];
      };
      this.fill(order, at + Block.forward, weight);
      this.fill(order, at + Block.backward, weight);
    }
  }

  gatherSteps(blocks: number, count: number, v: number): void {
    for (const { at, order, offset } of this.records(blocks, count)) {
      this.fill(order, at + Block.product, (i, j) => this.entry(order, v + offset, i, j));
    }
  }

  multiplyStrips(strips: number, count: number, m: number, scale: number, shift: number, work: number): void {
    const { f64 } = this.views;
    for (const [{ at, order, offset, square }, i] of this.rows(strips, count)) {
      const row = square + 8 * i * order;
      if (scale === 0) f64.fill(0, row / 8, row / 8 + order);
      else {
        for (let j = 0; j < order; j++) f64[work / 8 + j] = scale * this.entry(order, m + offset, i, j);
        this.sweep(order, at + Block.product, work, row);
      }
      f64[row / 8 + i] += shift;
      this.sweep(order, at + Block.forward, row, row);
      this.sweep(order, at + Block.backward, row, row);
    }
  }

  symmetrizeStrips(strips: number, count: number, into: number): void {
    const { f64 } = this.views;
    for (const [{ order, offset, square }, j] of this.rows(strips, count)) {
      for (let i = j; i < order; i++) {
        const sum = f64[square / 8 + i + j * order] + f64[square / 8 + j + i * order];
        f64[(into + offset) / 8 + packedIndex(order, i, j)] = (i === j ? 0.5 : Math.SQRT1_2) * sum;
      }
    }
  }

  countDefinite(blocks: number, count: number, u: number, alpha: number, v: number, work: number): number {
    const { f64 } = this.views;
    for (let b = 0; b < count; b++) {
      const { order, offset, square } = this.record(blocks + 4 * Block.fields * b);
      this.expand(order, u + offset, square);
      for (let j = 0; j < order; j++) {
        for (let i = j; i < order; i++) f64[square / 8 + i + j * order] += alpha * this.entry(order, v + offset, i, j);
      }
      if (this.cholesky(order, square, order, work) < order) return b;
    }
    return count;
  }

  applySlackStep(block: number, x: number, into: number, work: number): void {
    const { at, order } = this.record(block);
    this.views.f64.copyWithin(work / 8, x / 8, x / 8 + order);
    this.sweep(order, at + Block.backward, work, work);
    this.sweep(order, at + Block.product, work, into);
    this.sweep(order, at + Block.forward, into, into);
  }

  applyDualStep(block: number, dz: number, x: number, into: number, work: number): void {
    const { f64 } = this.views;
    const { order, offset, dualFactor } = this.record(block);
    f64.copyWithin(work / 8, x / 8, x / 8 + order);
    this.solveTriangular(1, order, dualFactor, order, 1, true, false, work, 1, 1, work + 8 * order);
    for (let i = 0; i < order; i++) {
      let sum = 0;
      for (let j = 0; j < order; j++) sum += this.entry(order, dz + offset, i, j) * f64[work / 8 + j];
      f64[into / 8 + i] = sum;
    }
    this.solveTriangular(1, order, dualFactor, 1, order, false, false, into, 1, 1, work);
  }

  expand(order: number, triangle: number, into: number): void {
    const { f64 } = this.views;
    for (let j = 0; j < order; j++) {
      for (let i = 0; i < order; i++) f64[into / 8 + i + j * order] = this.entry(order, triangle, i, j);
    }
  }

  schurColumns(block: number, from: number, end: number, pair: number, into: number, work: number): void {
    const { i32 } = this.views;
    const field = (name: keyof typeof Block) => i32[block / 4 + Block[name]] >>> 0;
    for (let first = from, at = into; first < end; first += SCHUR_LANES) {
      const needed = i32[field("needed") / 4 + first];
      this.schur.congruences(
        field("order"),
        pair,
        Math.min(SCHUR_LANES, end - first),
        field("termStarts") + 4 * first,
        field("vectorStarts"),
        field("indices"),
        field("values"),
        needed,
        field("positions"),
        work + 8 * SCHUR_LANES * needed,
        work,
      );
      const left = field("variables") - first;
      this.schur.innerProducts(left, field("entryStarts") + 4 * first, field("places"), field("weights"), work, at);
      at += 8 * SCHUR_LANES * left;
    }
  }

  /** `at` is the record's index in the 32-bit view. */
  private record(pointer: number) {
    const at = pointer / 4;
    const field = (name: keyof typeof Block) => this.views.i32[at + Block[name]] >>> 0;
    return {
      at,
      order: field("order"),
      offset: field("offset"),
      pivots: field("pivots"),
      dualFactor: field("dualFactor"),
      square: field("square"),
    };
  }

  private records(blocks: number, count: number) {
    return Array.from({ length: count }, (_, b) => this.record(blocks + 4 * Block.fields * b));
  }

  private *rows(strips: number, count: number) {
    const { i32 } = this.views;
    for (let at = strips / 4; at < strips / 4 + 2 * count; at += 2) {
      const record = this.record(i32[at] >>> 0);
      for (let i = i32[at + 1]; i < Math.min(i32[at + 1] + STRIP_ROWS, record.order); i++) yield [record, i] as const;
    }
  }

  private entry(order: number, triangle: number, i: number, j: number): number {
    const value = this.views.f64[triangle / 8 + packedIndex(order, Math.max(i, j), Math.min(i, j))];
    return i === j ? value : Math.SQRT1_2 * value;
  }

  /** The arrays of a sweep, as indices into their views. */
  private arrays(sweep: number) {
    const { i32 } = this.views;
    return {
      targets: i32[sweep + Sweep.targets] >>> 2,
      starts: i32[sweep + Sweep.starts] >>> 2,
      indices: i32[sweep + Sweep.indices] >>> 2,
      values: i32[sweep + Sweep.values] >>> 3,
    };
  }

  private fill(order: number, sweep: number, weight: (target: number, source: number) => number): void {
    const { f64, i32 } = this.views;
    const { targets, starts, indices, values } = this.arrays(sweep);
    for (let t = 0, k = 0; t < order; t++) {
      for (; k < i32[starts + t + 1]; k++) f64[values + k] = weight(i32[targets + t], i32[indices + k]);
    }
  }

  private sweep(order: number, sweep: number, from: number, into: number): void {
    const { f64, i32 } = this.views;
    const { targets, starts, indices, values } = this.arrays(sweep);
    for (let t = 0, k = 0; t < order; t++) {
      let sum = 0;
      for (; k < i32[starts + t + 1]; k++) sum += f64[values + k] * f64[from / 8 + i32[indices + k]];
      f64[into / 8 + i32[targets + t]] = sum;
    }
  }
}

function packedIndex(order: number, i: number, j: number): number {
  return (j * (2 * order - j - 1)) / 2 + i;
}
