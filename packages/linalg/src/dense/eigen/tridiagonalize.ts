// Q'A Q = T by Householder reflections, in panels (Dongarra, Hammarling and Sorensen, 1989). A reflection changes A by
// −v w' − w v'. A panel collects these changes as −U Z', with U = [v₀ w₀ v₁ w₁ …] and Z = [w₀ v₀ w₁ v₁ …].
import { makeReflector } from "../householder.js";
import type { Block, Workspace } from "../workspace.js";

/** A symmetric tridiagonal matrix. `offDiagonal[i]` couples i and i + 1, and its last entry is zero. */
export interface Tridiagonal {
  readonly diagonal: Float64Array;
  readonly offDiagonal: Float64Array;
}

/** Wider panels deepen the update, but each column pays for products with the whole panel. */
function panelWidth(order: number): number {
  return order > 256 ? 16 : 8;
}

/** Fills `t` and `taus`. The reflectors are left below the subdiagonal of `a`. */
export function tridiagonalize(space: Workspace, a: Block, t: Tridiagonal, taus: Float64Array): void {
  const order = a.rows;
  const width = panelWidth(order);
  const u = space.allocate(order, 2 * width);
  const z = space.allocate(order, 2 * width);
  const products = space.allocate(2 * width, 1).pointer;
  const { f64, kernels } = space;
  for (let j = 0, used = 0; j < order; j++) {
    kernels.multiplyVector(order - j, used, -1, u.at(j, 0), order, z.at(j, 0), order, a.at(j, j));
    t.diagonal[j] = f64[a.index(j, j)];
    const rest = order - j - 1;
    if (rest === 0) break;
    const tau = makeReflector(space, rest, a.at(j + 1, j));
    taus[j] = tau;
    t.offDiagonal[j] = f64[a.index(j + 1, j)];
    if (tau === 0) continue;

    // w = p − (tau/2)(p'v) v, where p = tau · (A − U Z') v.
    const v = u.at(j + 1, used);
    const w = u.at(j + 1, used + 1);
    kernels.copy(rest, 1, a.at(j + 1, j), 1, 0, v, 0);
    f64[v >>> 3] = 1;
    kernels.clear(rest, w);
    kernels.multiplySymmetricVector(rest, a.at(j + 1, j + 1), order, v, w);
    kernels.multiplyTransposedVector(rest, used, z.at(j + 1, 0), order, v, products);
    kernels.multiplyVector(rest, used, -1, u.at(j + 1, 0), order, products, 1, w);
    kernels.scale(rest, tau, w);
    kernels.addScaled(rest, -0.5 * tau * kernels.dot(rest, w, v), v, w);
    kernels.copy(rest, 2, w, 1, -order, z.at(j + 1, used), order);
    used += 2;

    if (used < u.columns) continue;
    space.multiply(-1, u.part(j + 1, 0), z.part(j + 1, 0).transpose(), a.part(j + 1, j + 1), true);
    used = 0;
  }
}
