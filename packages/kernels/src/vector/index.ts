import { base64 } from "../generated/vector.js";
import { KernelModule, type Views } from "../module.js";

/** Loops over vectors of doubles. Every array argument is a pointer. */
export interface VectorKernels {
  /** x'y. */
  dot(n: number, x: number, y: number): number;
  /** y += alpha · x. The two must not overlap. */
  addScaled(n: number, alpha: number, x: number, y: number): void;
}

export function vectorTwin(views: Views): VectorKernels {
  return {
    dot(n, x, y) {
      const { f64 } = views;
      let sum = 0;
      for (let i = 0, p = x / 8, q = y / 8; i < n; i++) sum += f64[p + i] * f64[q + i];
      return sum;
    },
    addScaled(n, alpha, x, y) {
      const { f64 } = views;
      for (let i = 0, p = x / 8, q = y / 8; i < n; i++) f64[q + i] += alpha * f64[p + i];
    },
  };
}

export const vectorModule: KernelModule<VectorKernels> = /* @__PURE__ */ new KernelModule(base64, vectorTwin);
