import { addVector, vectorDot } from "@minorant/linalg";
import type { IndexChange } from "@minorant/modifications";
import type { Metric } from "@minorant/qp";

/** scale · H · x. */
export function metricTimes({ diagonal, factor = [] }: Metric, x: Float64Array, scale = 1): Float64Array {
  const result = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) result[i] = scale * (diagonal ? diagonal[i] * x[i] : x[i]);
  for (const v of factor) addVector(scale * vectorDot(v, x), v, result);
  return result;
}

/** An estimate of g'H⁻¹g from below, by one step of steepest descent. It is exact for a diagonal metric. */
export function inverseMetricSquare(metric: Metric, g: Float64Array): number {
  const { diagonal } = metric;
  const x = diagonal ? g.map((entry, i) => entry / diagonal[i]) : g;
  const square = vectorDot(g, x);
  return square === 0 || !metric.factor?.length ? square : square ** 2 / vectorDot(x, metricTimes(metric, x));
}

/** The same metric on the variables that stay. An appended variable gets the diagonal's geometric mean. */
export function reindexMetric({ diagonal, factor }: Metric, change: IndexChange): Metric {
  const follow = (old: Float64Array, entry: number) =>
    Float64Array.from(change.apply(old, new Float64Array(change.appendedCount).fill(entry)));
  const typical = (old: Float64Array) =>
    Math.exp(old.reduce((sum, entry) => sum + Math.log(entry), 0) / (old.length || 1));
  return { diagonal: diagonal && follow(diagonal, typical(diagonal)), factor: factor?.map((v) => follow(v, 0)) };
}

/** x'Qx/2, for a matrix with 0 in place of an absent diagonal. */
export function quadraticValue({ diagonal, factor = [] }: Metric, x: Float64Array): number {
  let sum = 0;
  if (diagonal) for (let i = 0; i < x.length; i++) sum += diagonal[i] * x[i] * x[i];
  for (const v of factor) sum += vectorDot(v, x) ** 2;
  return sum / 2;
}
