// Level-1 and level-2 loops on doubles. src/vector/index.ts documents the arguments.

function horizontalSum(v: v128): f64 {
  return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1);
}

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
    s0 = f64x2.add(s0, f64x2.mul(v128.load(p), v128.load(q)));
    s1 = f64x2.add(s1, f64x2.mul(v128.load(p, 16), v128.load(q, 16)));
    s2 = f64x2.add(s2, f64x2.mul(v128.load(p, 32), v128.load(q, 32)));
    s3 = f64x2.add(s3, f64x2.mul(v128.load(p, 48), v128.load(q, 48)));
  }
  for (; at + 16 <= end; at += 16) s0 = f64x2.add(s0, f64x2.mul(v128.load(x + at), v128.load(y + at)));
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
    v128.store(q, f64x2.add(v128.load(q), f64x2.mul(a, v128.load(p))));
    v128.store(q, f64x2.add(v128.load(q, 16), f64x2.mul(a, v128.load(p, 16))), 16);
  }
  for (; at < end; at += 8) store<f64>(y + at, load<f64>(y + at) + alpha * load<f64>(x + at));
}
