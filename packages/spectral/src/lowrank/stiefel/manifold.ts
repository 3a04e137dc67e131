// The product of Stiefel manifolds: row-major matrices U in which the rows of each block are orthonormal.
import type { Workspace } from "../factor/workspace.js";
import type { IdentityBlocks } from "./identity-blocks.js";

export class StiefelProduct {
  /** The lower triangles of sym(XᵦUᵦ') at the last projection, in the order of the blocks' `places`. */
  readonly normal: Float64Array;

  constructor(private readonly blocks: IdentityBlocks) {
    this.normal = new Float64Array(blocks.places.length);
  }

  /** Projects X onto the tangent space at U: Xᵦ −= sym(XᵦUᵦ')·Uᵦ. Returns ⟨X, U⟩ as it was before. */
  project({ heap: { f64 }, rank }: Workspace, u: number, x: number): number {
    const { starts, members } = this.blocks;
    const { normal } = this;
    const [uAt, xAt] = [u >>> 3, x >>> 3];
    let trace = 0;
    for (let block = 0, at = 0; block + 1 < starts.length; block++) {
      const first = starts[block];
      const end = starts[block + 1];
      for (let a = first, k = at; a < end; a++) {
        const i = members[a] * rank;
        for (let b = first; b < a; b++) {
          const j = members[b] * rank;
          normal[k++] = (product(f64, xAt + i, uAt + j, rank) + product(f64, xAt + j, uAt + i, rank)) / 2;
        }
        normal[k] = product(f64, xAt + i, uAt + i, rank);
        trace += normal[k++];
      }
      for (let a = first; a < end; a++) {
        const i = members[a] * rank;
        for (let b = first; b < a; b++, at++) {
          const j = members[b] * rank;
          subtract(f64, xAt + i, normal[at], uAt + j, rank);
          subtract(f64, xAt + j, normal[at], uAt + i, rank);
        }
        subtract(f64, xAt + i, normal[at++], uAt + i, rank);
      }
    }
    return trace;
  }

  /** Takes a matrix back to the manifold, by Gram–Schmidt on the rows of each block. */
  retract({ heap: { f64 }, rank }: Workspace, x: number): void {
    const { starts, members } = this.blocks;
    const xAt = x >>> 3;
    for (let block = 0; block + 1 < starts.length; block++) {
      for (let a = starts[block]; a < starts[block + 1]; a++) {
        const row = xAt + members[a] * rank;
        for (let b = starts[block]; b < a; b++) {
          const earlier = xAt + members[b] * rank;
          subtract(f64, row, product(f64, row, earlier, rank), earlier, rank);
        }
        const scale = 1 / Math.sqrt(product(f64, row, row, rank));
        for (let k = row; k < row + rank; k++) f64[k] *= scale;
      }
    }
  }
}

function product(data: Float64Array, p: number, q: number, length: number): number {
  let even = 0;
  let odd = 0;
  for (let c = 0; c < length; c += 2) {
    even += data[p + c] * data[q + c];
    odd += data[p + c + 1] * data[q + c + 1];
  }
  return even + odd;
}

function subtract(data: Float64Array, target: number, factor: number, source: number, length: number): void {
  for (let c = 0; c < length; c++) data[target + c] -= factor * data[source + c];
}
