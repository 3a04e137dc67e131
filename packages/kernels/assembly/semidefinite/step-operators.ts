// The operators L⁻¹ΔL⁻ᵀ, whose least eigenvalues limit a step.
import { multiplyTransposedVector, multiplyVector } from "../dense/vector-products";
import { addTo, bytes, horizontalSum, madd } from "../vector/simd";
import {
  BACKWARD,
  DUAL_FACTOR,
  FORWARD,
  field,
  INDICES,
  integerAt,
  OFFSET,
  ORDER,
  PRODUCT,
  SQRT_HALF,
  STARTS,
  TARGETS,
  VALUES,
} from "./layout";

/** The columns of a dense triangle that are substituted together. */
const WIDTH = 4;

/** Runs a sweep over a vector. Two sums hide half of the latency of the additions. */
function sweepVector(order: i32, sweep: usize, from: usize, into: usize): void {
  const indices = field(sweep, INDICES);
  let index = indices;
  let value = field(sweep, VALUES);
  for (let t = 0; t < order; t++) {
    const end = indices + ((<usize>integerAt(field(sweep, STARTS), t + 1)) << 2);
    let even: f64 = 0;
    let odd: f64 = 0;
    for (; index + 4 < end; index += 8, value += 16) {
      even += load<f64>(value) * load<f64>(from + (load<usize>(index) << 3));
      odd += load<f64>(value, 8) * load<f64>(from + (load<usize>(index, 4) << 3));
    }
    for (; index < end; index += 4, value += 8) even += load<f64>(value) * load<f64>(from + (load<usize>(index) << 3));
    store<f64>(into + bytes(integerAt(field(sweep, TARGETS), t)), even + odd);
  }
}

export function applySlackStep(block: usize, x: usize, into: usize, work: usize): void {
  const order = <i32>field(block, ORDER);
  for (let at: usize = 0; at < bytes(order); at += 8) store<f64>(work + at, load<f64>(x + at));
  sweepVector(order, block + BACKWARD, work, work);
  sweepVector(order, block + PRODUCT, work, into);
  sweepVector(order, block + FORWARD, into, into);
}

export function applyDualStep(block: usize, dz: usize, x: usize, into: usize, work: usize): void {
  const order = <i32>field(block, ORDER);
  const factor = field(block, DUAL_FACTOR);
  solveTransposed(order, factor, x, work);
  multiplyTriangle(order, dz + field(block, OFFSET), work, into);
  solveLower(order, factor, into);
}

/** y = L⁻ᵀx. */
function solveTransposed(order: i32, factor: usize, x: usize, y: usize): void {
  for (let end = order; end > 0; end -= WIDTH) {
    const first = max(0, end - WIDTH);
    const below = factor + bytes(end + first * order);
    multiplyTransposedVector(order - end, end - first, below, order, y + bytes(end), y + bytes(first));
    for (let j = end - 1; j >= first; j--) {
      const column = factor + bytes(j * order);
      let rest = load<f64>(x + bytes(j)) - load<f64>(y + bytes(j));
      for (let at = bytes(j + 1); at < bytes(end); at += 8) rest -= load<f64>(column + at) * load<f64>(y + at);
      store<f64>(y + bytes(j), rest / load<f64>(column + bytes(j)));
    }
  }
}

/** x ← L⁻¹x. */
function solveLower(order: i32, factor: usize, x: usize): void {
  for (let first = 0; first < order; first += WIDTH) {
    const end = min(order, first + WIDTH);
    for (let j = first; j < end; j++) {
      const column = factor + bytes(j * order);
      const value = load<f64>(x + bytes(j)) / load<f64>(column + bytes(j));
      store<f64>(x + bytes(j), value);
      for (let at = bytes(j + 1); at < bytes(end); at += 8) addTo(x + at, -value * load<f64>(column + at));
    }
    const below = factor + bytes(end + first * order);
    multiplyVector(order - end, end - first, -1, below, order, x + bytes(first), 1, x + bytes(end));
  }
}

/** y = Mx for the matrix with that `svec`. Each entry is loaded once, and serves its row and its column. */
function multiplyTriangle(order: i32, entry: usize, x: usize, y: usize): void {
  const end = bytes(order);
  for (let at: usize = 0; at < end; at += 8) store<f64>(y + at, 0);
  for (let j: usize = 0; j < end; j += 8) {
    const own = load<f64>(x + j);
    const diagonal = load<f64>(entry);
    const factor = f64x2.splat(SQRT_HALF * own);
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let at = j + 8;
    for (entry += 8; at + 32 <= end; at += 32, entry += 32) {
      const upper = v128.load(entry);
      const lower = v128.load(entry, 16);
      s0 = madd(upper, v128.load(x + at), s0);
      s1 = madd(lower, v128.load(x + at, 16), s1);
      v128.store(y + at, madd(upper, factor, v128.load(y + at)));
      v128.store(y + at, madd(lower, factor, v128.load(y + at, 16)), 16);
    }
    let sum = horizontalSum(f64x2.add(s0, s1));
    for (; at < end; at += 8, entry += 8) {
      sum += load<f64>(entry) * load<f64>(x + at);
      addTo(y + at, SQRT_HALF * own * load<f64>(entry));
    }
    addTo(y + j, diagonal * own + SQRT_HALF * sum);
  }
}
