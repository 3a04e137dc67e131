import type { DenseKernels } from "../dense/index.js";
import { base64 } from "../generated/semidefinite.js";
import { base64 as relaxedBase64 } from "../generated/semidefinite-relaxed.js";
import { KernelModule } from "../module.js";
import { SemidefiniteTwin } from "./twin.js";

/**
 * The work of an interior-point method on its semidefinite blocks, with a sparse slack S and a dense multiplier Z.
 * `blocks` points to `count` consecutive `SemidefiniteRecord`s, and `strips` to `count` pairs of a record and a first row.
 * A matrix argument is a vector with the `svec` of every block. `work` has `DENSE_WORK_BYTES`, and room for one strip.
 */
export interface SemidefiniteKernels
  extends Pick<DenseKernels, "cholesky" | "multiply" | "solveTriangular" | "dot" | "addScaled"> {
  /** Puts the lower triangle of Z in `dualFactor`, and that of S, in the order of its pivots, in `square`. */
  stageFactors(blocks: number, count: number, s: number, z: number, work: number): void;
  /** Overwrites both with their Cholesky factors. Sets the integer at `failure` to 1 if one does not exist. */
  factorizeBlocks(blocks: number, count: number, failure: number, work: number): void;
  /** Fills the sweeps `forward` and `backward` from the factor in `square`. */
  gatherFactors(blocks: number, count: number, work: number): void;
  /** Fills the sweep `product` with V. */
  gatherSteps(blocks: number, count: number, v: number, work: number): void;
  /** Puts those strips of (scale · MV + shift · I)S⁻¹ in `square`. Entries below 1e-100 may become 0. */
  multiplyStrips(strips: number, count: number, m: number, scale: number, shift: number, work: number): void;
  /** Writes those columns of the symmetric part of `square`, once all its strips are there. */
  symmetrizeStrips(strips: number, count: number, into: number, work: number): void;
  /** The number of leading blocks in which U + alpha · V has a Cholesky factor. It overwrites `square`. */
  countDefinite(blocks: number, count: number, u: number, alpha: number, v: number, work: number): number;
  /** L⁻¹VL⁻ᵀx. */
  applySlackStep(block: number, x: number, into: number, work: number): void;
  /** K⁻¹ΔZK⁻ᵀx, where Z = KK'. */
  applyDualStep(block: number, dz: number, x: number, into: number, work: number): void;
  /** The whole matrix with the one `svec` at `triangle`. */
  expand(order: number, triangle: number, into: number): void;
  /**
   * `congruences` with the matrix at `pair` and then `innerProducts`, for the constraint matrices from `first` up to `end`,
   * four at a time. The results follow each other. `work` needs room for the table, and `schurWorkBytes`.
   */
  schurColumns(block: number, first: number, end: number, pair: number, into: number, work: number): void;
}

export const semidefiniteModule: KernelModule<SemidefiniteKernels> =
  /* @__PURE__ */ new KernelModule<SemidefiniteKernels>(base64, (views) => new SemidefiniteTwin(views), relaxedBase64);
