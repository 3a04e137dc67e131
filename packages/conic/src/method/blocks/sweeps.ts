import { chordalExtension } from "@minorant/linalg";
import { SparseMatrix, svecLength } from "@minorant/matrix";
import type { SchurPlan } from "./schur-plan.js";

/** The integers of a `SemidefiniteSweep`. */
export interface Sweep {
  readonly targets: Int32Array;
  readonly starts: Int32Array;
  readonly indices: Int32Array;
}

/** Where a block's slack S and its Cholesky factor L have entries. */
export interface SlackPattern {
  /** The pivot number of each row. */
  readonly pivots: Int32Array;
  readonly product: Sweep;
  readonly forward: Sweep;
  readonly backward: Sweep;
}

/** A smaller block counts as dense, because ordering it would take longer than its zeros could save. */
const SPARSE_ORDER = 32;
/** With a larger share of its entries, a block fills in whatever the order. */
const SPARSE_SHARE = 0.4;

/** Finds the patterns of blocks. The dense ones of one order share theirs. */
export class SlackPatterns {
  private readonly dense = new Map<number, SlackPattern>();

  /** `constants` is the `svec` of the block's constant matrix. */
  of({ order, positions }: SchurPlan, constants: Float64Array): SlackPattern {
    const most = SPARSE_SHARE * svecLength(order);
    const lower = order >= SPARSE_ORDER && positions.length / 2 < most && entriesOf(order, positions, constants, most);
    if (lower) {
      const extension = chordalExtension(lower);
      return patternOf(lower, extension.toMatrix(), extension.permutation);
    }
    const pattern = this.dense.get(order) ?? densePattern(order);
    this.dense.set(order, pattern);
    return pattern;
  }
}

/** The diagonal, the variables' positions and those of the constants, unless there are more than `most` of the last. */
function entriesOf(order: number, positions: Int32Array, constants: Float64Array, most: number) {
  const rows: number[] = [];
  const columns: number[] = [];
  for (let j = 0, at = 0; j < order; j++) {
    for (let i = j; i < order; i++, at++) {
      if (i > j && constants[at] === 0) continue;
      rows.push(i);
      columns.push(j);
    }
    if (rows.length > most) return undefined;
  }
  for (let k = 0; k < positions.length; k += 2) {
    rows.push(positions[k]);
    columns.push(positions[k + 1]);
  }
  return SparseMatrix.fromTriplets(order, order, rows, columns, new Float64Array(rows.length).fill(1));
}

function patternOf(lower: SparseMatrix, filled: SparseMatrix, permutation: Int32Array): SlackPattern {
  const pivots = new Int32Array(permutation.length);
  for (let k = 0; k < pivots.length; k++) pivots[permutation[k]] = k;
  const factor = [filled, filled.transpose()];
  return {
    pivots,
    product: sweepOf([lower, lower.transpose()], permutation.toSorted(), () => true),
    forward: sweepOf(factor, permutation, (i, j) => pivots[i] < pivots[j]),
    backward: sweepOf(factor, permutation.toReversed(), (i, j) => pivots[i] > pivots[j]),
  };
}

/** The step for each target j has j itself, and those of its neighbours i in the two triangles that it `uses`. */
function sweepOf(triangles: SparseMatrix[], targets: Int32Array, uses: (i: number, j: number) => boolean): Sweep {
  const starts = new Int32Array(targets.length + 1);
  const indices = new Int32Array(2 * triangles[0].nonzeros);
  let end = 0;
  targets.forEach((j, t) => {
    indices[end++] = j;
    for (const { columnStarts, rowIndices } of triangles) {
      for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) {
        if (rowIndices[p] !== j && uses(rowIndices[p], j)) indices[end++] = rowIndices[p];
      }
    }
    starts[t + 1] = end;
  });
  return { targets, starts, indices: indices.subarray(0, end) };
}

function densePattern(order: number): SlackPattern {
  const pivots = Int32Array.from({ length: order }, (_, i) => i);
  const sweep = (targets: Int32Array, length: number, range: (j: number) => Int32Array): Sweep => {
    const starts = new Int32Array(order + 1);
    const indices = new Int32Array(length);
    targets.forEach((j, t) => {
      const sources = range(j);
      indices.set(sources, starts[t]);
      starts[t + 1] = starts[t] + sources.length;
    });
    return { targets, starts, indices };
  };
  return {
    pivots,
    product: sweep(pivots, order * order, () => pivots),
    forward: sweep(pivots, svecLength(order), (j) => pivots.subarray(0, j + 1)),
    backward: sweep(pivots.toReversed(), svecLength(order), (j) => pivots.subarray(j)),
  };
}
