// QᴴA Q = H, which is zero below its subdiagonal, by Householder reflections.
import { timesI } from "../complex/interleaved.js";
import { applyReflectors, makeReflector } from "../householder.js";
import type { Block, Workspace } from "../workspace.js";

/** Overwrites C with Q C. */
export type ApplyBasis = (c: Block) => void;

/** Overwrites a real matrix with H. */
export function realHessenberg(space: Workspace, a: Block): ApplyBasis {
  const { kernels } = space;
  const order = a.rows;
  const taus = new Float64Array(Math.max(0, order - 2));
  const reflectors = space.allocate(order, taus.length);
  const image = space.allocate(order, 1);
  for (let j = 0; j < taus.length; j++) {
    const rest = order - j - 1;
    const v = reflectors.part(j + 1, j, rest, 1);
    taus[j] = makeReflector(space, rest, a.at(j + 1, j));
    space.copy(a.part(j + 1, j, rest, 1), v);
    space.f64[v.index(0, 0)] = 1;
    kernels.clear(rest - 1, a.at(j + 2, j));
    if (taus[j] === 0) continue;
    kernels.clear(order, image.pointer);
    kernels.multiplyVector(order, rest, -taus[j], a.at(0, j + 1), a.columnStride, v.pointer, 1, image.pointer);
    // Both sides are applied to a column while it is in the cache.
    for (let k = 0; k < rest; k++) {
      kernels.addScaled(order, space.f64[v.index(k, 0)], image.pointer, a.at(0, j + 1 + k));
      kernels.reflect(rest, 1, taus[j], v.at(1, 0), a.at(j + 1, j + 1 + k), 0);
    }
  }
  return (c) => applyReflectors(space, reflectors.part(1, 0), taus, c.part(1, 0), false);
}

/** Overwrites an interleaved complex matrix with H. I − tau · v vᴴ is the product of the real reflectors along v and i v. */
export function complexHessenberg(space: Workspace, a: Block): ApplyBasis {
  const { kernels } = space;
  const order = a.columns;
  const taus = new Float64Array(2 * Math.max(0, order - 2));
  const reflectors = space.allocate(a.rows, taus.length);
  const images = space.allocate(a.rows, 2);
  const [w, iw] = [images.at(0, 0), images.at(0, 1)];
  for (let j = 0; j < order - 2; j++) {
    const rest = order - j - 1;
    const v = reflectors.part(2 * j + 2, 2 * j, 2 * rest, 2);
    const tau = makeComplexReflector(space, a.part(2 * j + 2, j, 2 * rest, 1), v);
    taus.fill(tau, 2 * j, 2 * j + 2);
    if (tau === 0) continue;
    // w = −tau · A v, from the imaginary and then the real parts of v.
    kernels.clear(a.rows, iw);
    kernels.multiplyVector(a.rows, rest, -tau, a.at(0, j + 1), a.rows, v.at(1, 0), 2, iw);
    timesI(space, order, iw, w);
    kernels.multiplyVector(a.rows, rest, -tau, a.at(0, j + 1), a.rows, v.at(0, 0), 2, w);
    timesI(space, order, w, iw);
    for (let k = 0; k < rest; k++) {
      kernels.addScaled(a.rows, space.f64[v.index(2 * k, 0)], w, a.at(0, j + 1 + k));
      kernels.addScaled(a.rows, -space.f64[v.index(2 * k + 1, 0)], iw, a.at(0, j + 1 + k));
      kernels.reflect(2 * rest, 1, tau, v.at(1, 0), a.at(2 * j + 2, j + 1 + k), 0);
      kernels.reflect(2 * rest - 1, 1, tau, v.at(2, 1), a.at(2 * j + 3, j + 1 + k), 0);
    }
  }
  return (c) => applyReflectors(space, reflectors.part(2, 0), taus, c.part(2, 0), false);
}

/** Reflects the complex column x onto its first entry, and stores v and i v in `pair`. Returns tau. */
function makeComplexReflector(space: Workspace, x: Block, pair: Block): number {
  const { f64 } = space;
  const [from, to] = [x.index(0, 0), pair.index(0, 0)];
  // Turned so that its first entry is real, x is reflected as a real vector would be.
  const [real, imaginary] = phaseOf(f64[from], f64[from + 1]);
  for (let i = 0; i < x.rows; i += 2) {
    f64[to + i] = real * f64[from + i] + imaginary * f64[from + i + 1];
    f64[to + i + 1] = real * f64[from + i + 1] - imaginary * f64[from + i];
  }
  f64[to + 1] = 0;
  const tau = makeReflector(space, x.rows, pair.pointer);
  space.clear(x.pointer, x.rows);
  f64[from] = real * f64[to];
  f64[from + 1] = imaginary * f64[to];
  f64[to] = 1;
  timesI(space, x.rows / 2, pair.pointer, pair.at(0, 1));
  return tau;
}

/** z/|z|, and 1 for zero. It goes through the angle, so that it has modulus 1 even for a subnormal z. */
export function phaseOf(real: number, imaginary: number): [real: number, imaginary: number] {
  if (imaginary === 0) return [real < 0 ? -1 : 1, 0];
  const angle = Math.atan2(imaginary, real);
  return [Math.cos(angle), Math.sin(angle)];
}
