import { addVector, type Metric, vectorDot } from "@minorant/qp";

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
