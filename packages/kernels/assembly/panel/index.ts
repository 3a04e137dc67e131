// A sparse or rank-one matrix times a panel of vectors. src/panel/index.ts documents the arguments.

function madd(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(c, f64x2.mul(a, b));
}

/** Stores scale · sum − offset · x + keep · y at y. */
function finish(sum: v128, x: usize, y: usize, scale: v128, offset: v128, keep: v128): void {
  v128.store(y, madd(keep, v128.load(y), f64x2.sub(f64x2.mul(scale, sum), f64x2.mul(offset, v128.load(x)))));
}

export function sparseProduct(
  n: i32,
  width: i32,
  starts: usize,
  indices: usize,
  values: usize,
  x: usize,
  y: usize,
  alpha: f64,
  shift: f64,
  beta: f64,
): void {
  const scale = f64x2.splat(alpha);
  const offset = f64x2.splat(alpha * shift);
  const keep = f64x2.splat(beta);
  const rowShift = <usize>ctz(width) + 3;
  let k: usize = 0;
  for (let i: usize = 0; i < <usize>n; i++) {
    const end = <usize>load<i32>(starts + (i << 2), 4);
    const own = x + (i << rowShift);
    const out = y + (i << rowShift);
    let s0 = f64x2.splat(0);
    let s1 = s0;
    if (width === 8) {
      let s2 = s0;
      let s3 = s0;
      for (; k < end; k++) {
        const a = v128.load64_splat(values + (k << 3));
        const row = x + ((<usize>load<i32>(indices + (k << 2))) << 6);
        s0 = madd(a, v128.load(row), s0);
        s1 = madd(a, v128.load(row, 16), s1);
        s2 = madd(a, v128.load(row, 32), s2);
        s3 = madd(a, v128.load(row, 48), s3);
      }
      finish(s0, own, out, scale, offset, keep);
      finish(s1, own + 16, out + 16, scale, offset, keep);
      finish(s2, own + 32, out + 32, scale, offset, keep);
      finish(s3, own + 48, out + 48, scale, offset, keep);
    } else if (width === 4) {
      for (; k < end; k++) {
        const a = v128.load64_splat(values + (k << 3));
        const row = x + ((<usize>load<i32>(indices + (k << 2))) << 5);
        s0 = madd(a, v128.load(row), s0);
        s1 = madd(a, v128.load(row, 16), s1);
      }
      finish(s0, own, out, scale, offset, keep);
      finish(s1, own + 16, out + 16, scale, offset, keep);
    } else {
      for (; k < end; k++) {
        const row = x + ((<usize>load<i32>(indices + (k << 2))) << 4);
        s0 = madd(v128.load64_splat(values + (k << 3)), v128.load(row), s0);
      }
      finish(s0, own, out, scale, offset, keep);
    }
  }
}

export function addRankOne(n: i32, width: i32, u: usize, alpha: f64, x: usize, y: usize): void {
  const rowBytes = (<usize>width) << 3;
  const end = u + ((<usize>n) << 3);
  for (let lane: usize = 0; lane < rowBytes; lane += 16) {
    let sum = f64x2.splat(0);
    for (let p = u, row = x + lane; p < end; p += 8, row += rowBytes) {
      sum = madd(v128.load64_splat(p), v128.load(row), sum);
    }
    sum = f64x2.mul(sum, f64x2.splat(alpha));
    for (let p = u, row = y + lane; p < end; p += 8, row += rowBytes) {
      v128.store(row, madd(v128.load64_splat(p), sum, v128.load(row)));
    }
  }
}
