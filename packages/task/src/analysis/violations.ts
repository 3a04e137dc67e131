import { symmetricEigenvalues } from "@minorant/linalg";
import { DenseMatrix, type SparseMatrix } from "@minorant/matrix";
import {
  type ConicProblem,
  type ConicRows,
  fixLogic,
  projectOntoCones,
  type SemidefiniteBlock,
  type SpecialOrderedSet,
} from "@minorant/problem";
import type { Layout } from "../data/convert.js";

/** By how much a point misses each requirement, in the problem's own units. */
export interface Violations {
  readonly variables: Float64Array;
  /** The distance of each integer variable from the nearest whole number. */
  readonly integrality: Float64Array;
  /** It is 0 for a constraint that its indicator or its disjunction switches off. */
  readonly constraints: Float64Array;
  /** The Euclidean distance from each cone. */
  readonly cones: Float64Array;
  /** How far the least eigenvalue lies below zero. */
  readonly inequalities: Float64Array;
  readonly matrixVariables: Float64Array;
  /** The largest member of each special ordered set that would have to be 0. */
  readonly sets: Float64Array;
}

/** The value of each constraint's function at `x`. */
export function activitiesAt({ rows }: ConicProblem, x: Float64Array): Float64Array {
  const activities = addProduct(new Float64Array(rows.matrix.rows), rows.matrix, x);
  for (const { row, first, second, values } of rows.quadratic) {
    values.forEach((value, k) => {
      activities[row] += (first[k] === second[k] ? 0.5 : 1) * value * x[first[k]] * x[second[k]];
    });
  }
  return activities;
}

export function violationsAt(problem: ConicProblem, layout: Layout, x: Float64Array): Violations {
  const { variables, constraints, orders } = layout;
  const inequalities = problem.semidefinite.length - orders.length;
  const outside = (values: Float64Array, { lower, upper }: Pick<ConicProblem, "lower" | "upper">) =>
    values.map((value, k) => Math.max(0, lower[k] - value, value - upper[k]));
  const integrality = new Float64Array(variables);
  for (const j of problem.integers) integrality[j] = Math.abs(x[j] - Math.round(x[j]));
  const known = x.every(Number.isFinite);
  const blocks = Float64Array.from(problem.semidefinite, (block) => (known ? indefiniteness(block, x) : NaN));
  return {
    variables: outside(x.subarray(0, variables), problem),
    integrality,
    constraints: outside(activitiesAt(problem, x), fixLogic(problem, x).rows).slice(0, constraints),
    cones: coneDistances(problem.conic, addProduct(problem.conic.offset.slice(), problem.conic.matrix, x), false),
    inequalities: blocks.slice(0, inequalities),
    matrixVariables: blocks.slice(inequalities),
    sets: Float64Array.from(problem.sets ?? [], (set) => setViolation(set, x)),
  };
}

/** The pieces of a vector over the conic rows, one for each cone. */
export function byCone({ cones }: ConicRows, values: Float64Array): Float64Array[] {
  let end = 0;
  return cones.map(({ dimension }) => {
    end += dimension;
    return values.slice(end - dimension, end);
  });
}

/** The least, over the choices of neighbours that may stay, of the largest other member. */
function setViolation({ type, variables }: SpecialOrderedSet, x: Float64Array): number {
  const sizes = Array.from(variables, (j) => Math.abs(x[j]));
  const largestOf = (values: number[]) => values.reduce((a, b) => Math.max(a, b), 0);
  const peak = Math.max(0, sizes.indexOf(largestOf(sizes)));
  return Math.min(...[Math.max(0, peak - type + 1), peak].map((first) => largestOf(sizes.toSpliced(first, type))));
}

/** The distance of each piece of `values` from its cone, or from the dual of that. */
export function coneDistances(conic: ConicRows, values: Float64Array, isDual: boolean): Float64Array {
  if (!values.every(Number.isFinite)) return new Float64Array(conic.cones.length).fill(NaN);
  const squares = projectOntoCones(conic.cones, values, isDual).map((nearest, i) => (nearest - values[i]) ** 2);
  return Float64Array.from(byCone(conic, squares), (part) => Math.sqrt(part.reduce((sum, square) => sum + square, 0)));
}

function indefiniteness(block: SemidefiniteBlock, x: Float64Array): number {
  const { order } = block;
  const entries = new Float64Array(order * order);
  block.variables.forEach((variable, k) => {
    const [i, j] = [block.rows[k], block.columns[k]];
    entries[i + j * order] += block.values[k] * (variable < 0 ? -1 : x[variable]);
    entries[j + i * order] = entries[i + j * order];
  });
  return Math.max(0, -symmetricEigenvalues(new DenseMatrix(order, order, entries))[0]);
}

function addProduct(into: Float64Array, matrix: SparseMatrix, x: Float64Array): Float64Array {
  matrix.forEach((value, i, j) => {
    into[i] += value * x[j];
  });
  return into;
}
