import type { ConicProblem } from "@minorant/problem";

/** Below this order, the dense kernels save less than it costs to load `node:v8`. */
const SMALLEST_ORDER = 100;

/**
 * Lets the dense kernels use fused multiply-add for matrices of this order. It must come before their first use.
 * Node 20 has the instruction only behind a flag, which a program may set and a library may not. Later versions ship it.
 */
export async function allowFusedMultiplyAdd(order: number): Promise<void> {
  if (order < SMALLEST_ORDER || !process.versions.v8.startsWith("11.")) return;
  (await import("node:v8")).setFlagsFromString("--experimental-wasm-relaxed-simd");
}

/** The order of the largest dense matrix to expect. In a sparse factor it is a few times the root of the whole order. */
export function denseOrderOf({ costs, rows, conic, semidefinite }: ConicProblem): number {
  if (semidefinite.length === 0) return 2 * Math.sqrt(costs.length + rows.lower.length + conic.offset.length);
  return semidefinite.reduce((largest, { order }) => Math.max(largest, order), costs.length);
}
