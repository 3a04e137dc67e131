// The two triangular solves with L S L'.
import {
  FIRST,
  field,
  HEIGHT,
  PANEL_BYTES,
  PANEL_COUNT,
  PANELS,
  RECIPROCALS,
  ROWS,
  SIGNS,
  VALUES,
  WIDTH,
} from "./layout";
import { dot, dotPair, subtract, subtractPair } from "./products";

/** The address of the entry of x for the row number at `row`. */
function entryOf(x: usize, row: usize): usize {
  return x + (load<usize>(row) << 3);
}

export function solveForward(plan: usize, x: usize): void {
  const reciprocals = field(plan, RECIPROCALS);
  const last = field(plan, PANELS) + field(plan, PANEL_COUNT) * PANEL_BYTES;
  for (let panel = field(plan, PANELS); panel < last; panel += PANEL_BYTES) {
    const first = field(panel, FIRST) << 3;
    const stride = field(panel, WIDTH) << 3;
    const own = x + first;
    const end = field(panel, ROWS) + (field(panel, HEIGHT) << 2);
    let row = field(panel, ROWS) + (stride >> 1);
    let p = field(panel, VALUES);
    const value = load<f64>(own) * load<f64>(reciprocals + first);
    store<f64>(own, value);
    p += stride;
    if (stride === 8) {
      for (; row < end; row += 4, p += 8) subtract(entryOf(x, row), load<f64>(p) * value);
      continue;
    }
    for (let j: usize = 8; j < stride; j += 8, p += stride) {
      store<f64>(own + j, (load<f64>(own + j) - dot(p, own, j)) * load<f64>(reciprocals + first + j));
    }
    for (; row + 4 < end; row += 8, p += stride << 1) {
      subtractPair(entryOf(x, row), entryOf(x, row + 4), dotPair(p, p + stride, own, stride));
    }
    if (row < end) subtract(entryOf(x, row), dot(p, own, stride));
  }
}

export function solveBackward(plan: usize, x: usize): void {
  const reciprocals = field(plan, RECIPROCALS);
  const signs = field(plan, SIGNS);
  const panels = field(plan, PANELS);
  for (let panel = panels + field(plan, PANEL_COUNT) * PANEL_BYTES; panel > panels; ) {
    panel -= PANEL_BYTES;
    const first = field(panel, FIRST) << 3;
    const stride = field(panel, WIDTH) << 3;
    const own = x + first;
    const end = field(panel, ROWS) + (field(panel, HEIGHT) << 2);
    let row = field(panel, ROWS) + (stride >> 1);
    const below = field(panel, VALUES) + (stride >> 3) * stride;
    let p = below;
    if (stride === 8) {
      let sum = load<f64>(own) * load<f64>(signs + first);
      for (; row < end; row += 4, p += 8) sum -= load<f64>(p) * load<f64>(entryOf(x, row));
      store<f64>(own, sum * load<f64>(reciprocals + first));
      continue;
    }
    for (let j: usize = 0; j < stride; j += 8) store<f64>(own + j, load<f64>(own + j) * load<f64>(signs + first + j));
    for (; row + 12 < end; row += 16, p += stride << 2) subtractFourRows(own, p, stride, x, row);
    for (; row < end; row += 4, p += stride) subtractRow(own, p, stride, load<f64>(entryOf(x, row)));
    for (let j = stride, q = below; j > 0; ) {
      j -= 8;
      q -= stride;
      const value = load<f64>(own + j) * load<f64>(reciprocals + first + j);
      store<f64>(own + j, value);
      subtractRow(own, q, j, value);
    }
  }
}

/** y −= alpha · a. */
function subtractRow(y: usize, a: usize, length: usize, alpha: f64): void {
  const factor = f64x2.splat(alpha);
  let at: usize = 0;
  for (; at + 16 <= length; at += 16) {
    v128.store(y + at, f64x2.sub(v128.load(y + at), f64x2.mul(factor, v128.load(a + at))));
  }
  if (at < length) subtract(y + at, alpha * load<f64>(a + at));
}

/** y −= Σ x[rows[i]] · aᵢ over four rows aᵢ. */
function subtractFourRows(y: usize, a: usize, stride: usize, x: usize, rows: usize): void {
  const x0 = v128.load64_splat(entryOf(x, rows));
  const x1 = v128.load64_splat(entryOf(x, rows + 4));
  const x2 = v128.load64_splat(entryOf(x, rows + 8));
  const x3 = v128.load64_splat(entryOf(x, rows + 12));
  for (let at: usize = 0; at < stride; at += 16) {
    const p = a + at;
    const q = p + (stride << 1);
    const upper = f64x2.add(f64x2.mul(x0, v128.load(p)), f64x2.mul(x1, v128.load(p + stride)));
    const lower = f64x2.add(f64x2.mul(x2, v128.load(q)), f64x2.mul(x3, v128.load(q + stride)));
    const result = f64x2.sub(v128.load(y + at), f64x2.add(upper, lower));
    // The second lane past the end of an odd row is read, but not stored.
    if (at + 8 < stride) v128.store(y + at, result);
    else v128.store64_lane(y + at, result, 0);
  }
}
