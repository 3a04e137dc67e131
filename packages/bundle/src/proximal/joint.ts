import type { Metric } from "@minorant/qp";

/**
 * weight · H + Q, the metric of a subproblem with an exact quadratic term. A new metric makes the subproblem's solver
 * start again, so the weight is rounded to a power of 2, and the last results are kept.
 */
export class JointMetric {
  private known: { weight: number; proximal: Metric; quadratic: Metric; metric: Metric }[] = [];

  of(wanted: number, proximal: Metric, quadratic: Metric): { weight: number; metric: Metric } {
    const weight = 2 ** Math.round(Math.log2(wanted));
    const isSame = (entry: JointMetric["known"][number]) =>
      entry.weight === weight && entry.proximal === proximal && entry.quadratic === quadratic;
    const entry = this.known.find(isSame) ?? { weight, proximal, quadratic, metric: join(weight, proximal, quadratic) };
    // One is the method's own, and the other that of a search for the bound.
    this.known = [entry, ...this.known.filter((other) => other !== entry).slice(0, 1)];
    return entry;
  }
}

function join(weight: number, proximal: Metric, quadratic: Metric): Metric {
  const diagonal = quadratic.diagonal?.map((entry, i) => entry + weight * (proximal.diagonal?.[i] ?? 1));
  const scaled = (proximal.factor ?? []).map((v) => v.map((entry) => Math.sqrt(weight) * entry));
  return { diagonal, factor: [...scaled, ...(quadratic.factor ?? [])] };
}
