import type { Benchmark } from "../benchmark.js";
import { kernels } from "./kernels.js";

/** Every benchmark, in the order in which the default set runs. */
export const BENCHMARKS: readonly Benchmark[] = [
  // Linear algebra.
  kernels,
];
