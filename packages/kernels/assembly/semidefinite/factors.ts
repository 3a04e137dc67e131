// From packed triangles to the Cholesky factors and the sweeps.
import { cholesky } from "../dense/cholesky";
import { clear, mirrorLower } from "../dense/rearrange";
import { bytes } from "../vector/simd";
import {
  BACKWARD,
  BLOCK_BYTES,
  DUAL_FACTOR,
  FORWARD,
  field,
  INDICES,
  integerAt,
  OFFSET,
  ORDER,
  PIVOTS,
  PRODUCT,
  packedColumn,
  SQRT_HALF,
  SQUARE,
  STARTS,
  TARGETS,
  VALUES,
} from "./layout";

/** The lower triangle of the matrix whose `svec` is u + alpha · v. */
function unpackLower(order: i32, u: usize, alpha: f64, v: usize, into: usize): void {
  for (let j = 0; j < order; j++) {
    let at = into + bytes(j * order + j);
    store<f64>(at, load<f64>(u) + alpha * load<f64>(v));
    for (const last = at + bytes(order - 1 - j); at < last; at += 8, u += 8, v += 8)
      store<f64>(at, SQRT_HALF * (load<f64>(u, 8) + alpha * load<f64>(v, 8)), 8);
    u += 8;
    v += 8;
  }
}

export function expand(order: i32, triangle: usize, into: usize): void {
  unpackLower(order, triangle, 0, triangle, into);
  mirrorLower(order, into, order);
}

function entryOf(order: i32, triangle: usize, i: i32, j: i32): f64 {
  const value = load<f64>(packedColumn(triangle, order, min(i, j)) + bytes(max(i, j)));
  return i === j ? value : SQRT_HALF * value;
}

export function stageFactors(block: usize, count: i32, s: usize, z: usize, _work: usize): void {
  for (; count > 0; count--, block += BLOCK_BYTES) {
    const order = <i32>field(block, ORDER);
    const offset = field(block, OFFSET);
    const square = field(block, SQUARE);
    const pivots = field(block, PIVOTS);
    unpackLower(order, z + offset, 0, z + offset, field(block, DUAL_FACTOR));
    clear(order * order, square);
    for (let j = 0, k = 0; j < order; j++) {
      const column = integerAt(pivots, j);
      for (const end = integerAt(field(block + PRODUCT, STARTS), j + 1); k < end; k++) {
        const i = integerAt(field(block + PRODUCT, INDICES), k);
        const row = integerAt(pivots, i);
        if (row >= column) store<f64>(square + bytes(row + column * order), entryOf(order, s + offset, i, j));
      }
    }
  }
}

export function factorizeBlocks(block: usize, count: i32, failure: usize, work: usize): void {
  for (; count > 0; count--, block += BLOCK_BYTES) {
    const order = <i32>field(block, ORDER);
    if (cholesky(order, field(block, SQUARE), order, work) < order) store<i32>(failure, 1);
    else if (cholesky(order, field(block, DUAL_FACTOR), order, work) < order) store<i32>(failure, 1);
  }
}

export function gatherFactors(block: usize, count: i32, _work: usize): void {
  for (; count > 0; count--, block += BLOCK_BYTES) {
    gatherSubstitution(block, block + FORWARD);
    gatherSubstitution(block, block + BACKWARD);
  }
}

/** xⱼ ← (xⱼ − Σ Lⱼₖxₖ)/Lⱼⱼ as one weighted sum. */
function gatherSubstitution(block: usize, sweep: usize): void {
  const order = <i32>field(block, ORDER);
  const factor = field(block, SQUARE);
  const pivots = field(block, PIVOTS);
  const indices = field(sweep, INDICES);
  const values = field(sweep, VALUES);
  for (let t = 0, k = 0; t < order; t++) {
    const p = integerAt(pivots, integerAt(field(sweep, TARGETS), t));
    const reciprocal = 1 / load<f64>(factor + bytes(p + p * order));
    for (const end = integerAt(field(sweep, STARTS), t + 1); k < end; k++) {
      const q = integerAt(pivots, integerAt(indices, k));
      const entry = load<f64>(factor + bytes(max(p, q) + min(p, q) * order));
      store<f64>(values + bytes(k), p === q ? reciprocal : -entry * reciprocal);
    }
  }
}

export function gatherSteps(block: usize, count: i32, v: usize, _work: usize): void {
  for (; count > 0; count--, block += BLOCK_BYTES) {
    const order = <i32>field(block, ORDER);
    const triangle = v + field(block, OFFSET);
    const indices = field(block + PRODUCT, INDICES);
    const values = field(block + PRODUCT, VALUES);
    for (let j = 0, k = 0; j < order; j++) {
      for (const end = integerAt(field(block + PRODUCT, STARTS), j + 1); k < end; k++)
        store<f64>(values + bytes(k), entryOf(order, triangle, integerAt(indices, k), j));
    }
  }
}

export function countDefinite(block: usize, count: i32, u: usize, alpha: f64, v: usize, work: usize): i32 {
  for (let b = 0; b < count; b++, block += BLOCK_BYTES) {
    const order = <i32>field(block, ORDER);
    const offset = field(block, OFFSET);
    unpackLower(order, u + offset, alpha, v + offset, field(block, SQUARE));
    if (cholesky(order, field(block, SQUARE), order, work) < order) return b;
  }
  return count;
}
