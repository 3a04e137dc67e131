import { type ConicProblem, checkSolution, isLinear, objectiveAt } from "@minorant/problem";
import { pick } from "../vectors.js";
import { pointOfBlock, type Structure } from "./structure.js";

/** A value this near a whole number counts as one, as it does for the other solvers. */
const INTEGRALITY = 1e-6;

/** The problems that together are the whole, each with its part of a point and the factor of its objective. */
function* piecesOf(structure: Structure, x: Float64Array): Generator<[ConicProblem, Float64Array, number, string]> {
  const { whole, master, masterColumns, blocks } = structure;
  if (whole) {
    yield [whole.problem, x, 1, ""];
    return;
  }
  yield [master, pick(x, masterColumns), 1, "In the early stages: "];
  for (const [k, block] of blocks.entries()) {
    yield [block.problem, pointOfBlock(structure, block, x), block.weight, `In block ${k + 1}: `];
  }
}

/** The objective of the minimisation. */
export function valueAt(structure: Structure, x: Float64Array): number {
  let value = 0;
  for (const [problem, point, weight] of piecesOf(structure, x)) value += weight * objectiveAt(problem, point);
  return value;
}

/** A sentence on the first constraint that a point violates, or nothing if it is feasible. */
export function violationAt(structure: Structure, x: Float64Array, tolerance = DEFAULT_TOLERANCE): string | undefined {
  for (const [problem, point, , place] of piecesOf(structure, x)) {
    const j = problem.integers.find((index) => !(Math.abs(point[index] - Math.round(point[index])) <= INTEGRALITY));
    if (j !== undefined) return `${place}The integer variable ${problem.variableNames?.[j] ?? j} is ${point[j]}.`;
    if (isPlainlyFeasible(problem, point, tolerance)) continue;
    const { holds, failures } = checkSolution(problem, { x: point }, { tolerance });
    if (!holds) return place + failures[0];
  }
  return undefined;
}

/** A violation passes the full check if it is below these shares of the tolerance, both of its terms and of 1 + |side|. */
const PLAIN = { ofTerms: 0.5, ofSide: 1e-3, noise: 1e-14 };
const DEFAULT_TOLERANCE = 1e-6;

/** A quick test that spares most of thousands of linear blocks the full check, which first has to fit their scales. */
function isPlainlyFeasible(problem: ConicProblem, x: Float64Array, tolerance: number): boolean {
  if (!isLinear(problem)) return false;
  const { lower, upper, rows } = problem;
  const { columnStarts, rowIndices, values } = rows.matrix;
  const isWithin = (value: number, terms: number, least: number, most: number) => {
    const violation = Math.max(least - value, value - most) + Number.EPSILON * terms;
    return violation <= tolerance * Math.min(PLAIN.ofSide * (1 + Math.abs(value)), PLAIN.ofTerms * terms) + PLAIN.noise;
  };
  const [sums, sizes] = [0, 0].map(() => new Float64Array(rows.lower.length));
  for (let j = 0; j < x.length; j++) {
    if (!isWithin(x[j], Math.abs(x[j]), lower[j], upper[j])) return false;
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
      sums[rowIndices[k]] += values[k] * x[j];
      sizes[rowIndices[k]] += Math.abs(values[k] * x[j]);
    }
  }
  return sums.every((sum, i) => isWithin(sum, sizes[i], rows.lower[i], rows.upper[i]));
}
