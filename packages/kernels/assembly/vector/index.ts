// Level-1 and level-2 loops on doubles. src/vector/index.ts documents the arguments.
import { horizontalSum, madd } from "./simd";

export function dot(n: i32, x: usize, y: usize): f64 {
  const end = (<usize>n) << 3;
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let at: usize = 0;
  for (; at + 64 <= end; at += 64) {
    const p = x + at;
    const q = y + at;
    s0 = madd(v128.load(p), v128.load(q), s0);
    s1 = madd(v128.load(p, 16), v128.load(q, 16), s1);
    s2 = madd(v128.load(p, 32), v128.load(q, 32), s2);
    s3 = madd(v128.load(p, 48), v128.load(q, 48), s3);
  }
  for (; at + 16 <= end; at += 16) s0 = madd(v128.load(x + at), v128.load(y + at), s0);
  const sum = horizontalSum(f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3)));
  return at < end ? sum + load<f64>(x + at) * load<f64>(y + at) : sum;
}

export function addScaled(n: i32, alpha: f64, x: usize, y: usize): void {
  const end = (<usize>n) << 3;
  const a = f64x2.splat(alpha);
  let at: usize = 0;
  for (; at + 32 <= end; at += 32) {
    const p = x + at;
    const q = y + at;
    v128.store(q, madd(a, v128.load(p), v128.load(q)));
    v128.store(q, madd(a, v128.load(p, 16), v128.load(q, 16)), 16);
  }
  for (; at < end; at += 8) store<f64>(y + at, load<f64>(y + at) + alpha * load<f64>(x + at));
}
