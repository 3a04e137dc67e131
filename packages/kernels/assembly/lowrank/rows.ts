// Sums of rows of a row-major factor. T is f32 or f64, and a row is a multiple of 32 bytes long.

export function horizontalSum<T>(v: v128): T {
  if (sizeof<T>() === 8) return <T>(f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1));
  const pairs = f32x4.add(v, v128.shuffle<f32>(v, v, 2, 3, 0, 1));
  return <T>f32x4.extract_lane(f32x4.add(pairs, v128.shuffle<f32>(pairs, pairs, 1, 0, 3, 2)), 0);
}

export function addProduct<T>(sum: v128, x: v128, y: v128): v128 {
  return v128.add<T>(sum, v128.mul<T>(x, y));
}

/** Two entries, widened to doubles. */
export function loadPair<T>(pointer: usize): v128 {
  return sizeof<T>() === 8 ? v128.load(pointer) : f64x2.promote_low_f32x4(v128.load64_zero(pointer));
}

/**
 * `vectors` registers of Σ weightₖ · rowₖ. A sparse sum stores over `into`, and reads its row numbers from `at` to
 * `end`. A dense sum adds to `into`, and its rows lie from `at` to `end`. Both flags are constants at every call.
 */
function sumPart<T>(
  vectors: i32,
  isSparse: bool,
  at: usize,
  end: usize,
  weights: usize,
  weightStep: usize,
  base: usize,
  stride: usize,
  into: usize,
): void {
  const zero = f32x4.splat(0);
  let s0 = isSparse ? zero : v128.load(into);
  let s1 = isSparse ? zero : v128.load(into, 16);
  let s2 = isSparse || vectors <= 2 ? zero : v128.load(into, 32);
  let s3 = isSparse || vectors <= 2 ? zero : v128.load(into, 48);
  let s4 = isSparse || vectors <= 4 ? zero : v128.load(into, 64);
  let s5 = isSparse || vectors <= 4 ? zero : v128.load(into, 80);
  let s6 = isSparse || vectors <= 6 ? zero : v128.load(into, 96);
  let s7 = isSparse || vectors <= 6 ? zero : v128.load(into, 112);
  for (; at < end; at += isSparse ? 4 : stride, weights += weightStep) {
    const row = base + (isSparse ? load<usize>(at) * stride : at);
    const weight = v128.load_splat<T>(weights);
    s0 = addProduct<T>(s0, weight, v128.load(row));
    s1 = addProduct<T>(s1, weight, v128.load(row, 16));
    if (vectors <= 2) continue;
    s2 = addProduct<T>(s2, weight, v128.load(row, 32));
    s3 = addProduct<T>(s3, weight, v128.load(row, 48));
    if (vectors <= 4) continue;
    s4 = addProduct<T>(s4, weight, v128.load(row, 64));
    s5 = addProduct<T>(s5, weight, v128.load(row, 80));
    if (vectors <= 6) continue;
    s6 = addProduct<T>(s6, weight, v128.load(row, 96));
    s7 = addProduct<T>(s7, weight, v128.load(row, 112));
  }
  v128.store(into, s0);
  v128.store(into, s1, 16);
  if (vectors <= 2) return;
  v128.store(into, s2, 32);
  v128.store(into, s3, 48);
  if (vectors <= 4) return;
  v128.store(into, s4, 64);
  v128.store(into, s5, 80);
  if (vectors <= 6) return;
  v128.store(into, s6, 96);
  v128.store(into, s7, 112);
}

/** A whole row of such a sum, in parts of eight registers and a rest. */
export function sumRows<T>(
  isSparse: bool,
  from: usize,
  end: usize,
  weights: usize,
  step: usize,
  base: usize,
  stride: usize,
  into: usize,
): void {
  let left = stride;
  for (; left >= 128; left -= 128, base += 128, into += 128) {
    inline.always(sumPart<T>(8, isSparse, from, end, weights, step, base, stride, into));
  }
  if (left === 64) inline.always(sumPart<T>(4, isSparse, from, end, weights, step, base, stride, into));
  else if (left === 96) inline.always(sumPart<T>(6, isSparse, from, end, weights, step, base, stride, into));
  else if (left === 32) inline.always(sumPart<T>(2, isSparse, from, end, weights, step, base, stride, into));
}

/** Row i of S·V. `matrix` points to the pointers to the starts and the column numbers of the rows of S. */
export function sparseRow<T>(matrix: usize, i: usize, weights: usize, v: usize, stride: usize, into: usize): void {
  const start = load<usize>(matrix) + (i << 2);
  const indices = load<usize>(matrix, 4);
  const first = load<usize>(start);
  const end = indices + (load<usize>(start, 4) << 2);
  inline.always(
    sumRows<T>(true, indices + (first << 2), end, weights + first * sizeof<T>(), sizeof<T>(), v, stride, into),
  );
}
