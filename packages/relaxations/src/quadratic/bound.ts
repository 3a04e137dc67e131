import type { Certificate } from "@minorant/core";
import { dot, multiply } from "@minorant/linalg";
import { createProblem } from "@minorant/problem";
import { certifyFeasible } from "@minorant/spectral";
import type { Lagrangian, QuadraticBlock } from "./lagrangian.js";
import type { QuadraticProgram } from "./program.js";

/** Multipliers at which every block's form is negative semidefinite, and the upper bound that they give. */
export interface DualBound {
  readonly multipliers: Float64Array;
  readonly value: number;
  readonly certificate: Certificate;
}

/** A slope towards an infinite bound counts as 0 below this share of its terms. The bound then has no certificate. */
const SLOPE_TOLERANCE = 1e-8;
/** The growth of a proof's margin from one attempt to the next. */
const MARGIN_GROWTH = 4;

const weakest = (certificates: readonly Certificate[]): Certificate =>
  (["none", "probabilistic"] as const).find((certificate) => certificates.includes(certificate)) ?? "proven";

function certifyBlock({ multipliers, slack }: QuadraticBlock, y: Float64Array): Certificate {
  const own = Float64Array.from(multipliers, (i) => y[i]);
  return certifyFeasible(createProblem({ costs: own, semidefinite: [slack] }), own);
}

/** The bound of multipliers as they are. It is Infinity unless they are feasible for the dual. */
export function checkMultipliers(program: QuadraticProgram, lagrangian: Lagrangian, y: Float64Array): DualBound {
  const certificates = lagrangian.blocks.map((block) => certifyBlock(block, y));
  const isFeasible = y.every((entry, i) => entry >= lagrangian.lower[i]) && !certificates.includes("none");
  return isFeasible
    ? boundAt(program, lagrangian, y, certificates)
    : { multipliers: y, value: Infinity, certificate: "none" };
}

/**
 * Raises the multipliers of each block's squares by the estimate of its largest eigenvalue, and by a margin that grows
 * until the form is known to be negative semidefinite. The first margins together cost `allowance`.
 */
export function proveBound(
  program: QuadraticProgram,
  lagrangian: Lagrangian,
  point: Float64Array,
  eigenvalues: readonly number[],
  allowance: number,
): DualBound {
  const y = point.slice();
  const squares = lagrangian.blocks.reduce((sum, { slack }) => sum + slack.order, 0);
  const certificates = lagrangian.blocks.map((block, b) => {
    const least = block.isOnSphere ? eigenvalues[b] : Math.max(eigenvalues[b], 0);
    for (let margin = allowance / squares; margin < Infinity; margin *= MARGIN_GROWTH) {
      for (const i of block.multipliers.slice(0, block.slack.order)) y[i] = point[i] + least + margin;
      const certificate = certifyBlock(block, y);
      if (certificate !== "none") return certificate;
    }
    return "none";
  });
  return boundAt(program, lagrangian, y, certificates);
}

/** The maximum of the Lagrangian, where the blocks add nothing to it, plus a bound on all rounding errors. */
function boundAt(
  { lower, upper }: QuadraticProgram,
  { offset, costs, linear, errors }: Lagrangian,
  y: Float64Array,
  certificates: Certificate[],
): DualBound {
  const slopes = multiply(linear.matrix, y, { into: linear.costs.slice(), beta: 1 });
  const sizes = linear.costs.map(Math.abs);
  linear.matrix.forEach((value, k, i) => {
    sizes[k] += Math.abs(value * y[i]);
  });
  let value = offset + dot(costs, y);
  let size = costs.reduce((sum, cost, i) => sum + Math.abs(cost * y[i]), Math.abs(offset));
  linear.variables.forEach((j, k) => {
    const error = (y.length + 1) * Number.EPSILON * sizes[k];
    const isOpen =
      (slopes[k] + error > 0 && upper[j] === Infinity) || (slopes[k] - error < 0 && lower[j] === -Infinity);
    if (isOpen) certificates.push("none");
    const ends = [lower[j], upper[j]].filter(Number.isFinite);
    if (isOpen && Math.abs(slopes[k]) > SLOPE_TOLERANCE * sizes[k]) value = Infinity;
    else if (ends.length > 0) value += Math.max(...ends.map((end) => slopes[k] * end));
    size += sizes[k] * Math.max(0, ...ends.map(Math.abs));
  });
  value += errors.offset + dot(errors.costs, y.map(Math.abs)) + (y.length + slopes.length + 2) * Number.EPSILON * size;
  return { multipliers: y, value, certificate: weakest(certificates) };
}
