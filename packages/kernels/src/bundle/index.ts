import { base64 } from "../generated/bundle.js";
import { KernelModule, type Views } from "../module.js";
import { type VectorKernels, vectorModule } from "../vector/index.js";

/** The loops of the active-set method. `columns` points to `count` pointers, each to n doubles, and 4 divides n. */
export interface BundleKernels extends Pick<VectorKernels, "dot" | "addScaled"> {
  /** intoⱼ = columnⱼ'x. */
  products(n: number, count: number, columns: number, x: number, into: number): void;
  /** into += Σ weightsⱼ · columnⱼ. */
  combine(n: number, count: number, columns: number, weights: number, into: number): void;
  /** A plane rotation of any length n: (into, y) = (c·x + s·y, c·y − s·x). `into` may be `x`. */
  rotate(n: number, cosine: number, sine: number, x: number, y: number, into: number): void;
}

function twin(views: Views): BundleKernels {
  const { dot, addScaled } = vectorModule.twin(views);
  return {
    dot,
    addScaled,
    products(n, count, columns, x, into) {
      for (let j = 0; j < count; j++) views.f64[into / 8 + j] = dot(n, views.i32[columns / 4 + j] >>> 0, x);
    },
    combine(n, count, columns, weights, into) {
      for (let j = 0; j < count; j++) addScaled(n, views.f64[weights / 8 + j], views.i32[columns / 4 + j] >>> 0, into);
    },
    rotate(n, cosine, sine, x, y, into) {
      const { f64 } = views;
      for (let i = 0, p = x / 8, q = y / 8, r = into / 8; i < n; i++) {
        const u = f64[p + i];
        const v = f64[q + i];
        f64[r + i] = cosine * u + sine * v;
        f64[q + i] = cosine * v - sine * u;
      }
    },
  };
}

export const bundleModule: KernelModule<BundleKernels> = /* @__PURE__ */ new KernelModule(base64, twin);
