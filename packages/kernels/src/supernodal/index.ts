import { base64 } from "../generated/supernodal.js";
import { base64 as relaxedBase64 } from "../generated/supernodal-relaxed.js";
import { KernelModule } from "../module.js";
import { SupernodalTwin } from "./twin.js";

/**
 * The sparse factorisation A = L S L' with S = Diag(±1), which is Cholesky's when S = I.
 * `plan` points to a `SupernodalPlan`. Each entry of L comes from one division or root.
 *
 * Fill decays exponentially in a well-conditioned matrix, and subnormal products are a hundred times slower than
 * others. So an entry Lᵢⱼ below both 2⁻⁵⁰⁰ and 2⁻³⁰⁰ Lⱼⱼ is set to 0, which changes Aᵢⱼ by less than 2⁻³⁰⁰ Lⱼⱼ².
 */
export interface SupernodalKernels {
  /**
   * Overwrites A with L, from the panel number `from` on, until about `budget` flops are spent or panel `end` is reached.
   * A pivot whose product with its sign is at most `threshold` gets the size `replacement`, or fails if that is 0.
   * A pivot that is not finite always fails. Returns the number of the next panel, or ~column after a failure.
   */
  factorize(plan: number, from: number, budget: number, threshold: number, replacement: number, end?: number): number;
  /** x ← L⁻¹x. */
  solveForward(plan: number, x: number): void;
  /** x ← L⁻ᵀ S x. One double past the end of x may be read. */
  solveBackward(plan: number, x: number): void;
}

/**
 * `factorize` for one panel, in four steps. The calls of the second and the fourth, for different rows, may run at the same
 * time. Only the compiled code has them, since only that runs on threads. Rows are counted from the top of the panel.
 */
export interface WidePanelKernels {
  openPanel(plan: number, panel: number): void;
  /** Subtracts the shares of all earlier panels from these rows. `work` is as large as that of the plan. */
  updateRows(plan: number, panel: number, from: number, to: number, work: number): void;
  /** Factorises the diagonal block, and returns the number of pivots that succeeded. */
  pivotPanel(plan: number, panel: number, threshold: number, replacement: number): number;
  /** Finishes these rows below the diagonal block. */
  solveRows(plan: number, panel: number, from: number, to: number, work: number): void;
}

export const supernodalModule: KernelModule<SupernodalKernels> = /* @__PURE__ */ new KernelModule<SupernodalKernels>(
  base64,
  (views) => new SupernodalTwin(views),
  relaxedBase64,
);
