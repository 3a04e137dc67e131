import { base64 } from "../generated/schur.js";
import { KernelModule, type Views } from "../module.js";

/** The matrices that one call handles. Their results are interleaved: entry k of lane l is double 4k + l. */
export const SCHUR_LANES = 4;

/** The size of the `work` area: the vectors of eight terms in every lane, and one more. */
export function schurWorkBytes(order: number): number {
  return 520 * order + 16;
}

/** The two halves of a Schur complement ⟨WFₐW, F_b⟩ of sparse symmetric matrices. Every array argument is a pointer. */
export interface SchurKernels {
  /**
   * The entries of WFW at `count` positions, each two integers, for up to four matrices F = Σ gf' + fg'. Lane l has the
   * terms from `termStarts[l]` up to `termStarts[l + 1]`. Term t has the sparse vectors 2t and 2t + 1, and vector v the
   * `indices` and `values` from `vectorStarts[v]` up to `vectorStarts[v + 1]`. One double past W may be read.
   */
  congruences(
    order: number,
    w: number,
    lanes: number,
    termStarts: number,
    vectorStarts: number,
    indices: number,
    values: number,
    count: number,
    positions: number,
    work: number,
    into: number,
  ): void;
  /** For each b < `count` and each lane, Σ weights[k] · table[places[k]] over k from `starts[b]` up to `starts[b + 1]`. */
  innerProducts(count: number, starts: number, places: number, weights: number, table: number, into: number): void;
}

function twin(views: Views): SchurKernels {
  return {
    congruences(order, w, lanes, termStarts, vectorStarts, indices, values, count, positions, work, into) {
      const { f64, i32 } = views;
      const u = work / 8;
      const v = u + order;
      const addProduct = (vector: number, sum: number) => {
        for (let k = i32[vectorStarts / 4 + vector]; k < i32[vectorStarts / 4 + vector + 1]; k++) {
          const column = w / 8 + order * i32[indices / 4 + k];
          for (let i = 0; i < order; i++) f64[sum + i] += f64[values / 8 + k] * f64[column + i];
        }
      };
      f64.fill(0, into / 8, into / 8 + SCHUR_LANES * count);
      for (let lane = 0; lane < lanes; lane++) {
        for (let term = i32[termStarts / 4 + lane]; term < i32[termStarts / 4 + lane + 1]; term++) {
          f64.fill(0, u, v + order);
          addProduct(2 * term, u);
          addProduct(2 * term + 1, v);
          for (let k = 0, at = positions / 4; k < count; k++, at += 2) {
            const p = i32[at];
            const q = i32[at + 1];
            f64[into / 8 + SCHUR_LANES * k + lane] += f64[u + p] * f64[v + q] + f64[v + p] * f64[u + q];
          }
        }
      }
    },
    innerProducts(count, starts, places, weights, table, into) {
      const { f64, i32 } = views;
      for (let b = 0; b < count; b++) {
        for (let lane = 0; lane < SCHUR_LANES; lane++) {
          let sum = 0;
          for (let k = i32[starts / 4 + b]; k < i32[starts / 4 + b + 1]; k++) {
            sum += f64[weights / 8 + k] * f64[table / 8 + SCHUR_LANES * i32[places / 4 + k] + lane];
          }
          f64[into / 8 + SCHUR_LANES * b + lane] = sum;
        }
      }
    },
  };
}

export const schurModule: KernelModule<SchurKernels> = /* @__PURE__ */ new KernelModule(base64, twin);
