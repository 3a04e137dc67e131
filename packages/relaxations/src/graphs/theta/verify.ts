import type { Verification } from "@minorant/problem";
import { certifyFeasible } from "@minorant/spectral";
import { type BoundClaim, Findings } from "../findings.js";
import type { GraphInput } from "../triangle.js";
import { type ThetaGraphOptions, type ThetaRelaxation, thetaRelaxation } from "./relaxation.js";

/** Checks a result of `lovaszTheta` against its graph, without solving. The tolerance is that of the gap, 1e-5 by default. */
export function verifyLovaszTheta(
  graph: GraphInput,
  claim: BoundClaim,
  { tolerance = 1e-5, ...options }: ThetaGraphOptions & { readonly tolerance?: number } = {},
): Verification {
  const relaxation = thetaRelaxation(graph, options);
  const { problem, rankOneTerms } = relaxation;
  const findings = new Findings();
  findings.checkBound(
    claim,
    problem.costs.length,
    (x) => x[0],
    (x) => certifyFeasible(problem, x, { rankOneTerms }),
  );
  const factor = findings.factorOf(claim, graph.nodes);
  if (!factor) return findings.result();
  const { value, error } = measureTheta(relaxation, factor);
  const size = error.toExponential(1);
  if (
    findings.note(
      error <= 2 * tolerance,
      `The factor is feasible, to ${size}.`,
      `The factor misses its constraints by ${size}.`,
    )
  ) {
    findings.checkGap(claim, value, tolerance);
  }
  return findings.result();
}

/** r'Xr for X = VV', and the length of the residuals of trace(X) = 1 and of 2Xᵢⱼ = 0 on the edges. */
export function measureTheta(
  { edges, rankOneTerms: [{ vector }] }: ThetaRelaxation,
  { rank, values }: { rank: number; values: Float64Array },
) {
  const { columns: order, columnStarts, rowIndices } = edges;
  const entries = new Float64Array(edges.nonzeros);
  let value = 0;
  for (let c = 0; c < rank; c++) {
    const column = values.subarray(c * order, (c + 1) * order);
    value += column.reduce((sum, entry, i) => sum + entry * vector[i], 0) ** 2;
    for (let j = 0; j < order; j++) {
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) entries[k] += 2 * column[j] * column[rowIndices[k]];
    }
  }
  const square = (entry: Float64Array) => entry.reduce((sum, x) => sum + x * x, 0);
  return { value, error: Math.sqrt((square(values) - 1) ** 2 + square(entries)) };
}
