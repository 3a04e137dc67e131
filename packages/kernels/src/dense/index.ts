import { base64 } from "../generated/dense.js";
import { base64 as relaxedBase64 } from "../generated/dense-relaxed.js";
import { KernelModule, type Views } from "../module.js";
import { type VectorKernels, vectorTwin } from "../vector/index.js";
import { blockTwin } from "./block-twin.js";
import { columnTwin } from "./column-twin.js";
import type { BlockKernels, ColumnKernels } from "./kernels.js";

/** The size of the `work` area, in which the cubic kernels pack 128 rows and 1024 columns to a depth of 256. */
export const DENSE_WORK_BYTES = 2_400_000;

export interface DenseKernels extends VectorKernels, ColumnKernels, BlockKernels {}

function twin(views: Views): DenseKernels {
  const vector = vectorTwin(views);
  const columns = columnTwin(views, vector);
  return { ...vector, ...columns, ...blockTwin(views, columns) };
}

export const denseModule: KernelModule<DenseKernels> = /* @__PURE__ */ new KernelModule(base64, twin, relaxedBase64);
