// The loops of the active-set method. src/bundle/index.ts documents the arguments.
import { addScaled, dot } from "../vector/index";

export { addScaled, dot };

function laneSum(v: v128): f64 {
  return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1);
}

export function products(n: i32, count: i32, columns: usize, x: usize, into: usize): void {
  const end = (<usize>n) << 3;
  let j: usize = 0;
  for (; j + 4 <= <usize>count; j += 4) {
    const list = columns + (j << 2);
    const p0 = <usize>load<u32>(list);
    const p1 = <usize>load<u32>(list, 4);
    const p2 = <usize>load<u32>(list, 8);
    const p3 = <usize>load<u32>(list, 12);
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let at: usize = 0; at < end; at += 32) {
      const u = v128.load(x + at);
      const v = v128.load(x + at, 16);
      s0 = f64x2.add(s0, f64x2.add(f64x2.mul(v128.load(p0 + at), u), f64x2.mul(v128.load(p0 + at, 16), v)));
      s1 = f64x2.add(s1, f64x2.add(f64x2.mul(v128.load(p1 + at), u), f64x2.mul(v128.load(p1 + at, 16), v)));
      s2 = f64x2.add(s2, f64x2.add(f64x2.mul(v128.load(p2 + at), u), f64x2.mul(v128.load(p2 + at, 16), v)));
      s3 = f64x2.add(s3, f64x2.add(f64x2.mul(v128.load(p3 + at), u), f64x2.mul(v128.load(p3 + at, 16), v)));
    }
    const out = into + (j << 3);
    store<f64>(out, laneSum(s0));
    store<f64>(out, laneSum(s1), 8);
    store<f64>(out, laneSum(s2), 16);
    store<f64>(out, laneSum(s3), 24);
  }
  for (; j < <usize>count; j++) store<f64>(into + (j << 3), dot(n, <usize>load<u32>(columns + (j << 2)), x));
}

export function combine(n: i32, count: i32, columns: usize, weights: usize, into: usize): void {
  const end = (<usize>n) << 3;
  let j: usize = 0;
  for (; j + 4 <= <usize>count; j += 4) {
    const list = columns + (j << 2);
    const p0 = <usize>load<u32>(list);
    const p1 = <usize>load<u32>(list, 4);
    const p2 = <usize>load<u32>(list, 8);
    const p3 = <usize>load<u32>(list, 12);
    const w0 = v128.load64_splat(weights + (j << 3));
    const w1 = v128.load64_splat(weights + (j << 3), 8);
    const w2 = v128.load64_splat(weights + (j << 3), 16);
    const w3 = v128.load64_splat(weights + (j << 3), 24);
    for (let at: usize = 0; at < end; at += 32) {
      const a = f64x2.add(f64x2.mul(v128.load(p0 + at), w0), f64x2.mul(v128.load(p1 + at), w1));
      const b = f64x2.add(f64x2.mul(v128.load(p2 + at), w2), f64x2.mul(v128.load(p3 + at), w3));
      v128.store(into + at, f64x2.add(v128.load(into + at), f64x2.add(a, b)));
      const c = f64x2.add(f64x2.mul(v128.load(p0 + at, 16), w0), f64x2.mul(v128.load(p1 + at, 16), w1));
      const d = f64x2.add(f64x2.mul(v128.load(p2 + at, 16), w2), f64x2.mul(v128.load(p3 + at, 16), w3));
      v128.store(into + at, f64x2.add(v128.load(into + at, 16), f64x2.add(c, d)), 16);
    }
  }
  for (; j < <usize>count; j++) addScaled(n, load<f64>(weights + (j << 3)), <usize>load<u32>(columns + (j << 2)), into);
}

export function rotate(n: i32, cosine: f64, sine: f64, x: usize, y: usize, into: usize): void {
  const end = (<usize>n) << 3;
  const c = f64x2.splat(cosine);
  const s = f64x2.splat(sine);
  let at: usize = 0;
  for (; at + 16 <= end; at += 16) {
    const u = v128.load(x + at);
    const v = v128.load(y + at);
    v128.store(into + at, f64x2.add(f64x2.mul(c, u), f64x2.mul(s, v)));
    v128.store(y + at, f64x2.sub(f64x2.mul(c, v), f64x2.mul(s, u)));
  }
  if (at < end) {
    const u = load<f64>(x + at);
    const v = load<f64>(y + at);
    store<f64>(into + at, cosine * u + sine * v);
    store<f64>(y + at, cosine * v - sine * u);
  }
}
