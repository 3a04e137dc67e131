import type { Benchmark } from "../benchmark.js";
import { dimensions, metrics, sums, warmStart, weights } from "./bundle.js";
import { decomposition } from "./decomposition.js";
import { formats } from "./formats.js";
import { interiorThreads } from "./interior-threads.js";
import { kernels } from "./kernels.js";
import { building, manySolves } from "./modeling.js";
import { netlib } from "./netlib.js";
import { overhead, sweepThreads, threads } from "./parallel.js";
import { race } from "./race.js";
import { resolves } from "./resolves.js";
import { scaling } from "./scaling.js";
import { semidefinite } from "./semidefinite.js";
import { sparse } from "./sparse.js";

/** Every benchmark, in the order in which the default set runs. */
export const BENCHMARKS: readonly Benchmark[] = [
  // Linear algebra.
  kernels,
  // The bundle method.
  weights,
  metrics,
  sums,
  scaling,
  warmStart,
  dimensions,
  sparse,
  // The interior-point method.
  netlib,
  // Files.
  formats,
  // The task and modelling APIs.
  building,
  manySolves,
  resolves,
  // Large semidefinite programs.
  race,
  semidefinite,
  // Decomposition.
  decomposition,
  // Threads and the queue.
  threads,
  overhead,
  sweepThreads,
  interiorThreads,
];
