import { relativeGap } from "@minorant/core";
import type { SparseMatrix } from "@minorant/matrix";
import type { Verification } from "@minorant/problem";
import { certifyFeasible } from "@minorant/spectral";
import { cutValue, maxCutRelaxation } from "../cuts/relaxation.js";
import type { WeightedCycle } from "../cycles/bound.js";
import { checkCycleBound } from "../cycles/verify.js";
import { type BoundClaim, Findings, SUM_TOLERANCE } from "../findings.js";
import { type GraphInput, weightTriangle } from "../triangle.js";

/** Checks a result of `maxCut` against its graph, without solving. The tolerance is that of the gap, 1e-5 by default. */
export function verifyMaxCut(
  graph: GraphInput,
  claim: BoundClaim & {
    readonly incumbent?: number;
    readonly assignment?: ArrayLike<number>;
    readonly cycles?: readonly WeightedCycle[];
  },
  { tolerance = 1e-5 }: { readonly tolerance?: number } = {},
): Verification {
  const weights = weightTriangle(graph);
  const findings = new Findings();
  if (claim.cycles) {
    checkCycleBound(findings, weights, { ...claim, cycles: claim.cycles }, tolerance);
    checkCut(findings, weights, claim);
    return findings.result();
  }
  const sum = (x: Float64Array) => x.reduce((total, value) => total + value, 0);
  findings.checkBound(claim, graph.nodes, sum, (x) => certifyFeasible(maxCutRelaxation(weights), x));
  const factor = findings.factorOf(claim, graph.nodes);
  if (factor) findings.checkGap(claim, factorValue(weights, factor), tolerance);
  checkCut(findings, weights, claim);
  return findings.result();
}

function checkCut(
  findings: Findings,
  weights: SparseMatrix,
  { assignment, incumbent = Number.NaN }: { incumbent?: number; assignment?: ArrayLike<number> },
): void {
  if (assignment?.length !== weights.columns || Array.from(assignment).some((side) => side !== 1 && side !== -1)) {
    findings.failures.push(`The solution needs an assignment of 1 or −1 to each of the ${weights.columns} nodes.`);
    return;
  }
  const value = cutValue(weights, assignment);
  findings.note(
    relativeGap(value, incumbent) <= SUM_TOLERANCE,
    `The assignment cuts a weight of ${value}.`,
    `The assignment cuts a weight of ${value}, but the solution states ${incumbent}.`,
  );
}

/** Σ wᵢⱼ (1 − cos ∠(vᵢ, vⱼ)) / 2: the value of the rows once they are normalised, which makes them feasible. */
function factorValue(weights: SparseMatrix, { rank, values }: { rank: number; values: Float64Array }): number {
  const { columns: order, columnStarts, rowIndices } = weights;
  const lengths = new Float64Array(order);
  for (let k = 0; k < values.length; k++) lengths[k % order] += values[k] ** 2;
  for (let i = 0; i < order; i++) lengths[i] = Math.sqrt(lengths[i]);
  const unit = new Float64Array(order);
  let sum = weights.values.reduce((total, weight) => total + weight, 0);
  for (let c = 0; c < rank; c++) {
    for (let i = 0; i < order; i++) unit[i] = values[c * order + i] / lengths[i];
    for (let j = 0; j < order; j++) {
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++)
        sum -= weights.values[k] * unit[j] * unit[rowIndices[k]];
    }
  }
  return sum / 2;
}
