import { addScaled, dot } from "@minorant/linalg";
import type { SubproblemSolution } from "../subproblem.js";
import { weightedSquare } from "./column-matrix.js";
import { blockValuesOf, type Point, type Residuals } from "./iterate.js";
import { type Layout, traceOf } from "./layout.js";
import type { Limits } from "./limits.js";

/** The aggregate may be off by this share of its length. The method that relies on it never looks that closely. */
const STATIONARITY = 1e-4;
/** A row may be violated by this share of its scale, which is rounding. */
const FEASIBILITY = 1e-10;
/** Once the gap is this far below the tolerance, the solver no longer waits for the active bounds to show. */
const ENOUGH = 1e-3;

export interface Assessment {
  readonly isSolved: boolean;
  /** The duality gap, plus the other errors in its units. */
  readonly error: number;
  /** The solution that the point gave at the time of the assessment. */
  solution(): Omit<SubproblemSolution, "status" | "iterations">;
}

/** Judges a point. A solution has its active bounds met exactly, if that does not spoil the gap. */
export function assess(layout: Layout, limits: Limits, point: Point, residuals: Residuals): Assessment {
  const { centerValue, costs, tolerance } = layout.subproblem;
  const { blocks, size, rowCount } = layout;
  const x = point.x.slice(0, size);
  for (const block of blocks) {
    const scale = block.trace / traceOf(block, x);
    for (let j = block.start; j < block.end; j++) x[j] *= scale;
  }
  let { heights } = residuals;
  let step = point.d.slice();
  const values = blockValuesOf(layout, x, heights);
  const descent = centerValue - values.reduce((sum, value) => sum + value, costs ? dot(costs, step) : 0);
  const rounding = 16 * Number.EPSILON * values.reduce((sum, value) => sum + Math.abs(value), 0);
  const allowed = Math.max(tolerance.absolute + tolerance.relative * Math.max(descent, 0), rounding);
  const gap = dot(point.x, point.z);
  const scale = weightedSquare(step, layout.diagonal) + allowed;
  const imbalance = weightedSquare(residuals.stationarity, layout.inverseDiagonal);
  const { square, isFeasible } = violation(layout, limits, residuals, scale);
  let isSolved = gap <= allowed && imbalance <= STATIONARITY ** 2 * scale && isFeasible;

  if (isSolved && rowCount === 0 && limits.sides.length > 0) {
    const snapped = snap(layout, limits, point);
    const moved = layout.matrix.transposedTimes(snapped).slice(0, size);
    addScaled(1, layout.values, moved);
    const excess = modelGap(layout, x, moved) + dot(point.x.subarray(size), point.z.subarray(size));
    if (excess <= allowed) [step, heights] = [snapped, moved];
    else isSolved = gap <= ENOUGH * allowed;
  }
  const error = Math.abs(gap) + Math.sqrt(scale * imbalance) + Math.sqrt(scale * square);
  const unmoved = point.d.slice();
  return { isSolved, error, solution: () => finish(layout, limits, residuals, { x, heights, step, unmoved }) };
}

/** The squared distance to the rows in the proximal term's norm, and whether it is only rounding. */
function violation(
  { subproblem, matrix, size, inverseDiagonal }: Layout,
  limits: Limits,
  { activities }: Residuals,
  scale: number,
) {
  let square = 0;
  let isFeasible = true;
  const add = (item: number, bound: number, distance: number) => {
    if (distance <= 0) return;
    const row = item - subproblem.dimension;
    const reach = row < 0 ? inverseDiagonal[item] : weightedSquare(matrix.columns[size + row], inverseDiagonal);
    square += distance ** 2 / reach;
    isFeasible &&= distance <= FEASIBILITY * (Math.abs(bound) + Math.sqrt(scale * reach));
  };
  for (const { item, sign, bound } of limits.sides) add(item, bound, sign * (bound - activities[item]));
  for (const { item, bound } of limits.equalities) add(item, bound, Math.abs(bound - activities[item]));
  return { square, isFeasible };
}

/** Puts the variables that a barrier holds more firmly than the proximal term on their bounds. */
function snap({ size, diagonal }: Layout, { sides }: Limits, { d, x, z }: Point): Float64Array<ArrayBuffer> {
  const snapped = d.slice();
  const firmest = diagonal.slice();
  sides.forEach(({ item, bound }, k) => {
    const stiffness = x[size + k] / z[size + k];
    if (stiffness <= firmest[item]) return;
    firmest[item] = stiffness;
    snapped[item] = bound;
  });
  return snapped;
}

/** By how much the models exceed the combinations x of their columns. */
function modelGap(layout: Layout, x: Float64Array, heights: Float64Array): number {
  return blockValuesOf(layout, x, heights).reduce((sum, value, b) => {
    const { parts, trace } = layout.blocks[b];
    return sum + trace * parts.reduce((most, part) => Math.max(most, part.largest(heights)), -Infinity) - value;
  }, 0);
}

function finish(
  layout: Layout,
  limits: Limits,
  { multipliers }: Residuals,
  { x, heights, step, unmoved }: Record<"x" | "heights" | "step" | "unmoved", Float64Array>,
): ReturnType<Assessment["solution"]> {
  const { dimension, bounds } = layout.subproblem;
  const boundMultipliers = multipliers.slice(0, dimension);
  for (let i = 0; bounds && i < dimension; i++) {
    if (!limits.isBounded[i]) continue;
    step[i] = Math.min(Math.max(step[i], bounds.lower[i]), bounds.upper[i]);
    boundMultipliers[i] += layout.diagonal[i] * (step[i] - unmoved[i]);
  }
  return {
    step,
    multipliers: layout.blocks.map(({ start, end }) => x.slice(start, end)),
    blockValues: blockValuesOf(layout, x, heights),
    boundMultipliers,
    rowMultipliers: multipliers.slice(dimension),
  };
}
