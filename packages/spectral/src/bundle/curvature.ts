import type { ProximalTerm } from "@minorant/bundle";
import type { Metric } from "@minorant/qp";
import type { SpectralModel } from "./spectral-model.js";

/** A descent step moves the logarithm of each scale this share of the way to the new estimate. */
const RESPONSE = 0.5;

/**
 * A diagonal metric that follows the curvature of the largest eigenvalue at the centre. It changes only at descent
 * steps, and has the geometric mean 1, so that the weight keeps its meaning.
 */
export function curvatureTerm(currentModel: () => SpectralModel | undefined): ProximalTerm {
  let metric: Metric = {};
  const follow = (dimension: number) => {
    const curvature = currentModel()?.curvature();
    if (curvature?.length !== dimension) return;
    const typical = geometricMean(curvature);
    const old = metric.diagonal;
    const scales = curvature.map((entry) => (entry > 0 && entry < Infinity ? entry / typical : 1));
    metric = { diagonal: old ? scales.map((scale, i) => scale ** RESPONSE * old[i] ** (1 - RESPONSE)) : scales };
  };
  return {
    metric(dimension) {
      if (!metric.diagonal) follow(dimension);
      return metric;
    },
    update({ isDescentStep, step }) {
      if (isDescentStep) follow(step.length);
    },
    reindex(change) {
      const { diagonal } = metric;
      if (diagonal) metric = { diagonal: Float64Array.from(change.sources, (source) => diagonal[source] ?? 1) };
    },
    snapshot: () => metric,
    restore(snapshot) {
      metric = snapshot as Metric;
    },
  };
}

/** Of the entries that are positive and finite. NaN if there are none. */
export function geometricMean(values: Float64Array): number {
  const logs = values.map(Math.log).filter(Number.isFinite);
  return Math.exp(logs.reduce((sum, log) => sum + log, 0) / logs.length);
}
