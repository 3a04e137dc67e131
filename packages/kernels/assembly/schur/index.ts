// Four columns of a semidefinite Schur complement at a time. src/schur/index.ts documents the arguments.
import { madd } from "../vector/simd";

/** The terms whose vectors are held at once. */
const DEPTH = 8;
/** One entry of the two vectors of a term, for the four lanes. */
const CELL_BYTES = 64;

function integerAt(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

/** Stores W times the sparse vector of the entries from `first` up to `end`, with `stride` bytes between its entries. */
function storeProduct(
  order: i32,
  w: usize,
  indices: usize,
  values: usize,
  first: i32,
  end: i32,
  sum: usize,
  into: usize,
  stride: usize,
): void {
  const bytes = (<usize>order) << 3;
  let source = sum;
  let factor: f64 = 1;
  if (end - first === 1) {
    source = w + bytes * <usize>integerAt(indices, first);
    factor = load<f64>(values + ((<usize>first) << 3));
  } else {
    for (let at: usize = 0; at < bytes; at += 16) v128.store(sum + at, f64x2.splat(0));
    for (let k = first; k < end; k += 2) {
      const paired = k + 1 < end;
      const p = w + bytes * <usize>integerAt(indices, k);
      const q = paired ? w + bytes * <usize>integerAt(indices, k + 1) : p;
      const a = v128.load64_splat(values + ((<usize>k) << 3));
      const b = paired ? v128.load64_splat(values + ((<usize>k) << 3), 8) : f64x2.splat(0);
      for (let at: usize = 0; at < bytes; at += 16) {
        const both = f64x2.add(f64x2.mul(a, v128.load(p + at)), f64x2.mul(b, v128.load(q + at)));
        v128.store(sum + at, f64x2.add(v128.load(sum + at), both));
      }
    }
  }
  for (let at: usize = 0; at < bytes; at += 8, into += stride) store<f64>(into, factor * load<f64>(source + at));
}

/** Adds Σ u[p]·v[q] + v[p]·u[q] over the held terms to each position (p, q), or with `fresh` stores it. */
function addTerms(count: i32, positions: usize, panel: usize, stride: usize, fresh: bool, into: usize): void {
  for (const end = positions + ((<usize>count) << 3); positions < end; positions += 8, into += 32) {
    let p = panel + stride * <usize>load<i32>(positions);
    let q = panel + stride * <usize>load<i32>(positions, 4);
    let low = fresh ? f64x2.splat(0) : v128.load(into);
    let high = fresh ? f64x2.splat(0) : v128.load(into, 16);
    for (const last = p + stride; p < last; p += CELL_BYTES, q += CELL_BYTES) {
      low = f64x2.add(low, madd(v128.load(p), v128.load(q, 32), f64x2.mul(v128.load(p, 32), v128.load(q))));
      high = f64x2.add(high, madd(v128.load(p, 16), v128.load(q, 48), f64x2.mul(v128.load(p, 48), v128.load(q, 16))));
    }
    v128.store(into, low);
    v128.store(into, high, 16);
  }
}

export function congruences(
  order: i32,
  w: usize,
  lanes: i32,
  termStarts: usize,
  vectorStarts: usize,
  indices: usize,
  values: usize,
  count: i32,
  positions: usize,
  work: usize,
  into: usize,
): void {
  let most = 1;
  for (let lane = 0; lane < lanes; lane++)
    most = max(most, integerAt(termStarts, lane + 1) - integerAt(termStarts, lane));
  const sum = work + <usize>order * <usize>(DEPTH * CELL_BYTES);
  for (let done = 0; done < most; done += DEPTH) {
    const depth = min(DEPTH, most - done);
    const stride = <usize>(depth * CELL_BYTES);
    for (let lane = 0; lane < 4; lane++) {
      for (let half = 0; half < 2 * depth; half++) {
        const vector = lane < lanes ? 2 * (integerAt(termStarts, lane) + done) + half : 0;
        const used = lane < lanes && vector < 2 * integerAt(termStarts, lane + 1);
        const first = used ? integerAt(vectorStarts, vector) : 0;
        const end = used ? integerAt(vectorStarts, vector + 1) : 0;
        storeProduct(order, w, indices, values, first, end, sum, work + <usize>(32 * half + 8 * lane), stride);
      }
    }
    addTerms(count, positions, work, stride, done === 0, into);
  }
}

export function innerProducts(
  count: i32,
  starts: usize,
  places: usize,
  weights: usize,
  table: usize,
  into: usize,
): void {
  let k = <usize>load<i32>(starts);
  for (let b = 0; b < count; b++, into += 32) {
    const end = <usize>integerAt(starts, b + 1);
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (; k + 1 < end; k += 2) {
      const p = table + ((<usize>load<i32>(places + (k << 2))) << 5);
      const q = table + ((<usize>load<i32>(places + (k << 2), 4)) << 5);
      const first = v128.load64_splat(weights + (k << 3));
      const second = v128.load64_splat(weights + (k << 3), 8);
      s0 = madd(first, v128.load(p), s0);
      s1 = madd(first, v128.load(p, 16), s1);
      s2 = madd(second, v128.load(q), s2);
      s3 = madd(second, v128.load(q, 16), s3);
    }
    if (k < end) {
      const p = table + ((<usize>load<i32>(places + (k << 2))) << 5);
      const weight = v128.load64_splat(weights + (k << 3));
      s0 = madd(weight, v128.load(p), s0);
      s1 = madd(weight, v128.load(p, 16), s1);
      k++;
    }
    v128.store(into, f64x2.add(s0, s2));
    v128.store(into, f64x2.add(s1, s3), 16);
  }
}
