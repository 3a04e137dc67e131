import { multiply, rankUpdate, symmetricEigen } from "@minorant/linalg";
import { DenseMatrix } from "@minorant/matrix";
import type { Metric } from "@minorant/qp";

/** A direction is stiffened by this power of its variance over the baseline. Less than 1, as the variances are rough. */
const STIFFENING = 0.6;
/** The baseline variance is at least this share of the largest. */
const MIN_VARIANCE = 1e-12;

/**
 * The metric D + Σ vv' that also stiffens the `rank` directions in which the subgradient changes most, measured in D.
 * Shor's space dilation has the same aim. It is scaled to the determinant of D, so that the weight keeps its meaning.
 */
export function stiffenedMetric(changes: readonly Float64Array[], diagonal: Float64Array, rank: number): Metric {
  const dimension = diagonal.length;
  const roots = diagonal.map(Math.sqrt);
  const samples = DenseMatrix.fromFunction(dimension, changes.length, (i, k) => changes[k][i] / roots[i]);
  const { values, vectors } = principalAxes(samples);
  const last = values.length - 1;
  const count = Math.min(rank, last);
  const baseline = Math.max(values[last - count], MIN_VARIANCE * values[last]);
  if (!(baseline > 0)) return { diagonal };
  const stiffness = Array.from({ length: count }, (_, k) => Math.max(values[last - k] / baseline, 1) ** STIFFENING);
  const scale = Math.exp(-stiffness.reduce((sum, s) => sum + Math.log(s), 0) / dimension);
  const factor = stiffness
    .filter((s) => s > 1)
    .map((s, k) => roots.map((root, i) => root * Math.sqrt(scale * (s - 1)) * vectors.get(i, last - k)));
  return { diagonal: diagonal.map((entry) => scale * entry), factor };
}

/** The eigenpairs of SS', ascending, from the smaller of SS' and S'S. */
function principalAxes(samples: DenseMatrix): { values: Float64Array; vectors: DenseMatrix } {
  if (samples.rows <= samples.columns) return symmetricEigen(rankUpdate(samples));
  const { values, vectors } = symmetricEigen(rankUpdate(samples.transpose()));
  const weights = DenseMatrix.fromFunction(values.length, values.length, (i, k) =>
    values[k] > 0 ? vectors.get(i, k) / Math.sqrt(values[k]) : 0,
  );
  return { values, vectors: multiply(samples, weights) };
}
