/** a·b + c, with one rounding where the module is compiled for relaxed SIMD. */
export function madd(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f64x2.relaxed_madd(a, b, c);
  return f64x2.add(c, f64x2.mul(a, b));
}

export function horizontalSum(v: v128): f64 {
  return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1);
}

/** The bytes in `count` doubles. A negative count wraps round, and wraps back when it is added to a pointer. */
export function bytes(count: i32): usize {
  return (<usize>count) << 3;
}

export function addTo(pointer: usize, value: f64): void {
  store<f64>(pointer, load<f64>(pointer) + value);
}
