// The loops of the secular equation, which are bound by division.
import { bytes, horizontalSum, madd } from "../vector/simd";

function distances(poles: v128, origin: f64, offset: f64): v128 {
  return f64x2.sub(f64x2.sub(poles, f64x2.splat(origin)), f64x2.splat(offset));
}

export function sumOverPoles(n: i32, poles: usize, weights: usize, origin: f64, offset: f64, sums: usize): void {
  const one = f64x2.splat(1);
  let values = f64x2.splat(0);
  let slopes = values;
  const end = bytes(n);
  let at: usize = 0;
  for (; at + 8 < end; at += 16) {
    const reciprocals = f64x2.div(one, distances(v128.load(poles + at), origin, offset));
    const terms = f64x2.mul(v128.load(weights + at), reciprocals);
    values = f64x2.add(values, terms);
    slopes = madd(terms, reciprocals, slopes);
  }
  const reciprocal = at < end ? 1 / (load<f64>(poles + at) - origin - offset) : 0;
  const term = at < end ? load<f64>(weights + at) * reciprocal : 0;
  store<f64>(sums, horizontalSum(values) + term);
  store<f64>(sums, horizontalSum(slopes) + term * reciprocal, 8);
}

export function divideByDistances(n: i32, poles: usize, weights: usize, origin: f64, offset: f64, into: usize): void {
  const end = bytes(n);
  let at: usize = 0;
  for (; at + 8 < end; at += 16) {
    v128.store(into + at, f64x2.div(v128.load(weights + at), distances(v128.load(poles + at), origin, offset)));
  }
  if (at < end) store<f64>(into + at, load<f64>(weights + at) / (load<f64>(poles + at) - origin - offset));
}
