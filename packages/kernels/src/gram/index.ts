import { base64 } from "../generated/gram.js";
import { KernelModule } from "../module.js";

/**
 * The whole solution of a bundle subproblem with dense columns, bounds and a diagonal metric. A short run would
 * otherwise spend most of its time in JavaScript that is not yet compiled. It has no twin: without WebAssembly, the
 * active-set method does the work.
 */
export interface GramKernels {
  /** `base` holds the vectors of `GRAM_LAYOUT`, each of n doubles, and 4 divides n. */
  setVectors(n: number, base: number): void;
  /** `base` holds the lists of `GRAM_LAYOUT`, each of `capacity` doubles, and then two square matrices. 4 divides it. */
  setCapacity(capacity: number, base: number): void;
  /** Drops the Gram matrix, which is needed after a change of the metric. */
  forget(): void;
  /**
   * Improves the multipliers until the duality gap is within `absolute + relative · descent`, and returns the number of
   * rounds, or −1 if rounding errors stop it first. There must be fewer columns than the capacity.
   */
  solve(blocks: number, weight: number, centerValue: number, absolute: number, relative: number): number;
}

/**
 * The places of the vectors and lists that the caller writes or reads, and how many there are in all. `pointers` and
 * `starts` hold 32-bit integers. Behind its n entries, a column has two more doubles, which are 0 when it is new.
 */
export const GRAM_LAYOUT = {
  vectors: { costs: 0, lower: 1, upper: 2, inverseDiagonal: 3, step: 5, boundMultipliers: 6, count: 9 },
  lists: { pointers: 0, starts: 1, values: 2, multipliers: 3, blockValues: 4, count: 26 },
} as const;

function noTwin(): never {
  throw new Error("The Gram method needs WebAssembly.");
}

export const gramModule: KernelModule<GramKernels> = /* @__PURE__ */ new KernelModule<GramKernels>(base64, noTwin);
