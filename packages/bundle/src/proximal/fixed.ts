import { DimensionError, InputError } from "@minorant/core";
import { tryCholesky } from "@minorant/linalg";
import { DenseMatrix } from "@minorant/matrix";
import { readNumbers } from "@minorant/modifications";
import type { Metric } from "@minorant/qp";
import type { ProximalTerm } from "../interfaces.js";
import { reindexMetric } from "./metric.js";

/** H = Diag(diagonal) + factor · factor', with ones for an absent diagonal, or a whole positive definite matrix. */
export type MetricShape =
  { readonly diagonal?: ArrayLike<number>; readonly factor?: DenseMatrix } | { readonly matrix: DenseMatrix };

/** A proximal term with a metric that is known beforehand, such as the Hessian of a smooth part. */
export function fixedMetric(shape: MetricShape = {}): ProximalTerm {
  let metric = "matrix" in shape ? splitDense(shape.matrix) : readLowRank(shape.diagonal, shape.factor);
  return {
    metric(dimension) {
      const other = [metric.diagonal, metric.factor?.[0]].find((part) => part && part.length !== dimension);
      if (other)
        throw new DimensionError(`The metric has the order ${other.length}, but there are ${dimension} variables.`);
      return metric;
    },
    reindex(change) {
      metric = reindexMetric(metric, change);
    },
  };
}

function readLowRank(entries: ArrayLike<number> | undefined, matrix: DenseMatrix | undefined): Metric {
  const diagonal = entries && readNumbers("The metric's diagonal", entries, entries.length, 0);
  if (diagonal?.some((entry) => entry <= 0)) throw new InputError("The metric's diagonal must be positive.");
  const factor =
    matrix &&
    Array.from({ length: matrix.columns }, (_, k) =>
      readNumbers("The metric's factor", matrix.column(k).clone().data, matrix.rows, 0),
    );
  return { diagonal, factor };
}

/** Takes as much of the diagonal out of the matrix as leaves it definite, and factorises the rest. */
function splitDense(matrix: DenseMatrix): Metric {
  const { rows, columns } = matrix;
  for (let share = 0.5; share > Number.EPSILON; share /= 4) {
    const rest = tryCholesky(
      DenseMatrix.fromFunction(rows, columns, (i, j) => matrix.get(i, j) * (i === j ? 1 - share : 1)),
    );
    if (rest)
      return readLowRank(
        Float64Array.from({ length: rows }, (_, i) => share * matrix.get(i, i)),
        rest.lower,
      );
  }
  throw new InputError("The metric's matrix must be positive definite.");
}
