import { base64 } from "../generated/panel.js";
import { KernelModule, type Views } from "../module.js";

/** Products with a panel: n rows of `width` doubles each, one row after another. The width is 2, 4 or 8. */
export interface PanelKernels {
  /** Y = alpha · (A − shift · I) X + beta · Y, for A in compressed rows. Y must be finite, and apart from X. */
  sparseProduct(
    n: number,
    width: number,
    starts: number,
    indices: number,
    values: number,
    x: number,
    y: number,
    alpha: number,
    shift: number,
    beta: number,
  ): void;
  /** Y += alpha · uu'X. */
  addRankOne(n: number, width: number, u: number, alpha: number, x: number, y: number): void;
}

function twin(views: Views): PanelKernels {
  return {
    sparseProduct(n, width, starts, indices, values, x, y, alpha, shift, beta) {
      const { f64, i32 } = views;
      for (let i = 0; i < n; i++) {
        const end = i32[starts / 4 + i + 1];
        for (let lane = 0, from = x / 8, to = y / 8 + i * width; lane < width; lane++, from++, to++) {
          let sum = 0;
          for (let k = i32[starts / 4 + i]; k < end; k++) {
            sum += f64[values / 8 + k] * f64[from + i32[indices / 4 + k] * width];
          }
          f64[to] = alpha * sum - alpha * shift * f64[from + i * width] + beta * f64[to];
        }
      }
    },
    addRankOne(n, width, u, alpha, x, y) {
      const { f64 } = views;
      for (let lane = 0; lane < width; lane++) {
        let sum = 0;
        for (let i = 0; i < n; i++) sum += f64[u / 8 + i] * f64[x / 8 + i * width + lane];
        sum *= alpha;
        for (let i = 0; i < n; i++) f64[y / 8 + i * width + lane] += f64[u / 8 + i] * sum;
      }
    },
  };
}

export const panelModule: KernelModule<PanelKernels> = /* @__PURE__ */ new KernelModule(base64, twin);
