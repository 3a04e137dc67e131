// The left-looking factorisation A = L S L'. src/supernodal/twin.ts is the same method in plain loops.
import {
  CURSOR,
  EXPECTED_SIGNS,
  FIRST,
  field,
  HEIGHT,
  NEXT,
  OWNERS,
  PANEL_BYTES,
  PANEL_COUNT,
  PANELS,
  RECIPROCALS,
  REPLACED,
  ROWS,
  SIGNS,
  SLOTS,
  VALUES,
  WAITING,
  WIDTH,
  WORK,
} from "./layout";
import { dot, gather, slotOf, subtract, subtractProducts } from "./products";

/** Rows that go through a triangular solve together: they fit the first cache, and hide each other's latency. */
const SOLVE_ROWS: usize = 16;

/** 2⁻⁵⁰⁰ and 2⁻³⁰⁰. src/supernodal/index.ts gives the reason. */
const TINY: f64 = 3.054936363499605e-151;
const NEGLIGIBLE: f64 = 4.909093465297727e-91;

/** numerator / diagonal, or 0 if that is both tiny and negligible. */
function divide(numerator: f64, diagonal: f64): f64 {
  const quotient = numerator / diagonal;
  return abs(quotient) < TINY && abs(quotient) < NEGLIGIBLE * abs(diagonal) ? 0 : quotient;
}

export function factorize(plan: usize, from: i32, budget: f64, threshold: f64, replacement: f64, end: i32): i32 {
  const count = end > 0 ? end : <i32>field(plan, PANEL_COUNT);
  const slots = field(plan, SLOTS);
  let index = from;
  for (; index < count && budget > 0; index++) {
    const panel = field(plan, PANELS) + <usize>index * PANEL_BYTES;
    const first = field(panel, FIRST);
    const width = field(panel, WIDTH);
    const height = field(panel, HEIGHT);
    let source = field(panel, WAITING);
    if (source !== 0 || width > 1) assignSlots(panel, slots);
    while (source !== 0) {
      const next = field(source, NEXT);
      budget -= update(plan, source, first + width);
      source = next;
    }
    const done = factorizeTriangle(plan, panel, threshold, replacement);
    if (done < width) return ~(<i32>(first + done));
    solveRectangle(plan, panel, width, height);
    enqueue(plan, panel, width);
    budget -= <f64>height * <f64>(width * width);
  }
  return index;
}

/** Makes slots[r] + 8c the address of the panel's entry (r, c). The subtraction may wrap round, and the sum wraps back. */
export function assignSlots(panel: usize, slots: usize): void {
  const stride = field(panel, WIDTH) << 3;
  let row = field(panel, ROWS);
  const end = row + (field(panel, HEIGHT) << 2);
  let slot = field(panel, VALUES) - (field(panel, FIRST) << 3);
  for (; row < end; row += 4, slot += stride) store<usize>(slots + (load<usize>(row) << 2), slot);
}

/** Lets a finished panel wait at the owner of its row number `cursor`, the next panel that it changes. */
export function enqueue(plan: usize, panel: usize, cursor: usize): void {
  if (cursor === field(panel, HEIGHT)) return;
  const owner = slotOf(field(plan, OWNERS), field(panel, ROWS) + (cursor << 2));
  store<usize>(panel + CURSOR, cursor);
  store<usize>(panel + NEXT, field(owner, WAITING));
  store<usize>(owner + WAITING, panel);
}

/** Subtracts a finished panel's share from the current one, whose columns stop before `end`. Returns the flops. */
function update(plan: usize, source: usize, end: usize): f64 {
  const cursor = field(source, CURSOR);
  const stride = field(source, WIDTH) << 3;
  const rows = field(source, ROWS) + (cursor << 2);
  const a = field(source, VALUES) + cursor * stride;
  const signs = field(plan, SIGNS) + (field(source, FIRST) << 3);
  const slots = field(plan, SLOTS);
  const m = field(source, HEIGHT) - cursor;
  let n: usize = 1;
  while (n < m && load<usize>(rows + (n << 2)) < end) n++;
  if (stride === 8) subtractOuterProduct(a, load<f64>(signs), m, n, rows, slots);
  else
    subtractProducts(a, signedRows(a, stride, n, signs, field(plan, WORK)), stride, stride, m, n, 0, rows, rows, slots);
  enqueue(plan, source, cursor + n);
  return <f64>(<i32>m) * <f64>(<i32>((n * stride) >> 2));
}

/** The update by a single column. */
function subtractOuterProduct(a: usize, sign: f64, m: usize, n: usize, rows: usize, slots: usize): void {
  const end = rows + (m << 2);
  const paired = rows + ((n & ~1) << 2);
  for (; rows < paired; rows += 8, a += 16) {
    const left = load<usize>(rows) << 3;
    const right = load<usize>(rows, 4) << 3;
    const b0 = sign * load<f64>(a);
    const b1 = sign * load<f64>(a, 8);
    for (let row = rows, p = a; row < end; row += 4, p += 8) {
      const c = slotOf(slots, row);
      const value = load<f64>(p);
      subtract(c + left, value * b0);
      subtract(c + right, value * b1);
    }
  }
  if (n & 1) {
    const column = load<usize>(rows) << 3;
    const b = sign * load<f64>(a);
    for (; rows < end; rows += 4, a += 8) subtract(slotOf(slots, rows) + column, load<f64>(a) * b);
  }
}

/** The first `n` rows of `a` times S: `a` itself if no sign is negative, and otherwise a copy in `work`. */
export function signedRows(a: usize, stride: usize, n: usize, signs: usize, work: usize): usize {
  let at: usize = 0;
  while (at < stride && load<f64>(signs + at) > 0) at += 8;
  if (at === stride) return a;
  for (let row: usize = 0; row < n * stride; row += stride) {
    // An odd row spills one entry into the next, which then overwrites it.
    for (at = 0; at < stride; at += 16) {
      v128.store(work + row + at, f64x2.mul(v128.load(a + row + at), v128.load(signs + at)));
    }
  }
  return work;
}

/** Factorises the diagonal block by rows, and leaves T = L S in the work block. Returns the pivots that succeeded. */
export function factorizeTriangle(plan: usize, panel: usize, threshold: f64, replacement: f64): usize {
  const stride = field(panel, WIDTH) << 3;
  const first = field(panel, FIRST) << 3;
  const signs = field(plan, SIGNS) + first;
  const work = field(plan, WORK);
  let row = field(panel, VALUES);
  for (let i: usize = 0, signed = work; i < stride; i += 8, row += stride, signed += stride) {
    let pivot = load<f64>(row + i);
    for (let j: usize = 0, t = work; j < i; j += 8, t += stride) {
      const entry = divide(load<f64>(row + j) - dot(row, t, j), load<f64>(t + j));
      const signedEntry = entry * load<f64>(signs + j);
      store<f64>(row + j, entry);
      store<f64>(signed + j, signedEntry);
      pivot -= entry * signedEntry;
    }
    let sign = load<f64>(field(plan, EXPECTED_SIGNS) + first + i);
    if (sign === 0) sign = pivot < 0 ? -1 : 1;
    let size = sign * pivot;
    if (size - size !== 0) return i >> 3;
    if (size <= threshold) {
      if (replacement === 0) return i >> 3;
      size = replacement;
      store<usize>(plan + REPLACED, field(plan, REPLACED) + 1);
    }
    const root = sqrt(size);
    store<f64>(row + i, root);
    store<f64>(signed + i, sign * root);
    store<f64>(signs + i, sign);
    store<f64>(field(plan, RECIPROCALS) + first + i, 1 / root);
  }
  return stride >> 3;
}

/** Solves X T' = B for a run of the rows below the diagonal block, two columns at a time. */
export function solveRectangle(plan: usize, panel: usize, from: usize, to: usize): void {
  const stride = field(panel, WIDTH) << 3;
  const rows = field(panel, ROWS);
  for (let i = from; i < to; i += SOLVE_ROWS) {
    const m = min(SOLVE_ROWS, to - i);
    const block = field(panel, VALUES) + i * stride;
    const end = block + m * stride;
    for (let j: usize = 0, t = field(plan, WORK); j < stride; j += 16, t += stride << 1) {
      const n: usize = j + 8 < stride ? 2 : 1;
      if (j > 0) subtractProducts(block, t, stride, j, m, n, n, rows + (i << 2), rows + (j >> 1), field(plan, SLOTS));
      divideColumns(block + j, end, stride, t + j, n);
    }
  }
}

/** Finishes `n` ≤ 2 columns in the rows from `p` up to `end`, two rows at a time. `t` is their corner of T. */
function divideColumns(p: usize, end: usize, stride: usize, t: usize, n: usize): void {
  const left = v128.load64_splat(t);
  const between = v128.load64_splat(t + (n - 1) * stride);
  const right = v128.load64_splat(t + (n - 1) * (stride + 8));
  const leftFloor = f64x2.pmin(f64x2.splat(TINY), f64x2.mul(f64x2.splat(NEGLIGIBLE), f64x2.abs(left)));
  const rightFloor = f64x2.pmin(f64x2.splat(TINY), f64x2.mul(f64x2.splat(NEGLIGIBLE), f64x2.abs(right)));
  for (; p < end; p += stride << 1) {
    // An odd last row fills both lanes.
    const q = p + stride < end ? p + stride : p;
    let x = f64x2.div(gather(p, q), left);
    x = v128.andnot(x, f64x2.lt(f64x2.abs(x), leftFloor));
    v128.store64_lane(p, x, 0);
    v128.store64_lane(q, x, 1);
    if (n === 1) continue;
    x = f64x2.div(f64x2.sub(gather(p + 8, q + 8), f64x2.mul(x, between)), right);
    x = v128.andnot(x, f64x2.lt(f64x2.abs(x), rightFloor));
    v128.store64_lane(p + 8, x, 0);
    v128.store64_lane(q + 8, x, 1);
  }
}
