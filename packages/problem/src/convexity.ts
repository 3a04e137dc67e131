import { InputError } from "@minorant/core";
import { analyzeSparse, SparseLdl } from "@minorant/linalg";
import { SparseBuilder, type SparseMatrix } from "@minorant/matrix";
import { hasLogic } from "./logic.js";
import type { ConeSpec, ConicProblem, QuadraticTerm } from "./problem.js";
import { type AffineForm, CURVATURE_NOISE, completeSquares, type Squares } from "./squares.js";
import { INFINITE_BOUND, senseSign } from "./sums.js";

/** An objective or a quadratic row that is not convex. */
export class NonconvexError extends InputError {
  override name = "NonconvexError";

  constructor(
    message: string,
    /** The row at fault, or `undefined` for the objective. */
    readonly row?: number,
  ) {
    super(message);
  }
}

/**
 * Throws a `NonconvexError` unless the objective is convex in its sense, `conicForm` accepts every quadratic row, and
 * there are no logical constraints.
 */
export function requireConvex(problem: ConicProblem): void {
  if (hasLogic(problem)) {
    throw new NonconvexError(
      "Special ordered sets and indicator constraints are not convex. Use optimize from @minorant/integer, or relax them.",
    );
  }
  requireConvexObjective(problem);
  conicForm(problem);
}

/** The rounding of a number with six digits. Only between two bounds can so much negative curvature do little harm. */
const BOXED_NOISE = 5e-6;

/** A Cholesky factorisation of ±Q, scaled to a unit diagonal that is then raised by the noise in each row's entries. */
function requireConvexObjective(problem: ConicProblem): void {
  const { quadratic, sense, lower, upper, variableNames } = problem;
  if (!quadratic || quadratic.nonzeros === 0) return;
  const sign = senseSign(problem);
  const scales = problem.costs.map((_, j) => Math.sqrt(Math.abs(quadratic.get(j, j))));
  const scaled = new Float64Array(quadratic.nonzeros);
  const shifts = new Float64Array(scales.length).fill(CURVATURE_NOISE);
  const isBoxed = (j: number) => upper[j] - lower[j] < INFINITE_BOUND;
  let at = 0;
  quadratic.forEach((value, i, j) => {
    scaled[at] = value === 0 ? 0 : (sign * value) / (scales[i] * scales[j]);
    const noise = i !== j && isBoxed(i) && isBoxed(j) ? BOXED_NOISE * Math.min(1, Math.abs(scaled[at])) : 0;
    shifts[i] += noise;
    shifts[j] += noise;
    at++;
  });
  if (isDiagonallyDominant(quadratic, scaled)) return;
  const factor = new SparseLdl(analyzeSparse(quadratic), { signs: new Int8Array(scales.length).fill(1) });
  if (factor.tryFactorize(scaled, { staticRegularization: shifts })) return;
  const variable = variableNames?.[factor.failedPivot] ?? factor.failedPivot;
  const [wanted, found] = sense === "minimize" ? ["convex", "downwards"] : ["concave", "upwards"];
  throw new NonconvexError(
    `The objective to ${sense} is not ${wanted}: it curves ${found} in a direction that involves variable ${variable}.`,
  );
}

/** By Gershgorin's theorem such a matrix is semidefinite, as a diagonal one is, and needs no factorisation. */
function isDiagonallyDominant({ columns, columnStarts, rowIndices }: SparseMatrix, values: Float64Array): boolean {
  const margins = new Float64Array(columns);
  for (let j = 0, k = 0; j < columns; j++) {
    for (; k < columnStarts[j + 1]; k++) {
      if (rowIndices[k] === j) margins[j] += values[k];
      else {
        margins[j] -= Math.abs(values[k]);
        margins[rowIndices[k]] -= Math.abs(values[k]);
      }
    }
    if (!(margins[j] >= 0)) return false;
  }
  return true;
}

/** A problem without quadratic rows that has the same variables and the same feasible set. */
export interface ConicForm {
  /** Each quadratic row is left without bounds, and its cone follows the problem's own. */
  readonly problem: ConicProblem;
  /** The multipliers of the original problem's rows, from the point and the conic form's multipliers. */
  rowDuals(x: Float64Array, duals: { rows: Float64Array; conic: Float64Array }): Float64Array;
}

/**
 * Writes each quadratic row as a second-order cone. A row may be convex, or it may be a cone already, as x² + y² ≤ r²
 * and x² ≤ yz are where bounds give r, y and z a sign. Any other throws a `NonconvexError`.
 */
export function conicForm(problem: ConicProblem): ConicForm {
  const { rows, conic, costs } = problem;
  if (rows.quadratic.length === 0) return { problem, rowDuals: (_, duals) => duals.rows };
  const byRow = rows.matrix.transpose();
  const box = boxOf(problem, byRow);
  const [lower, upper] = [rows.lower.slice(), rows.upper.slice()];
  const builder = new SparseBuilder();
  builder.addMatrix(0, 0, conic.matrix);
  const offset = Array.from(conic.offset);
  const cones = [...conic.cones];
  const links: { row: number; first: number; cone: RowCone }[] = [];
  for (const term of rows.quadratic) {
    const cone = coneOf(problem, term, rowOf(byRow, term.row), box);
    if (!cone) continue;
    links.push({ row: term.row, first: offset.length, cone });
    cones.push({ kind: cone.kind, dimension: cone.forms.length });
    for (const { indices, values, constant } of cone.forms) {
      for (let k = 0; k < indices.length; k++) builder.add(offset.length, indices[k], values[k]);
      offset.push(constant);
    }
    lower[term.row] = -Infinity;
    upper[term.row] = Infinity;
  }
  const matrix = builder.build(offset.length, costs.length);
  return {
    problem: {
      ...problem,
      rows: { ...rows, lower, upper, quadratic: [] },
      conic: { matrix, offset: Float64Array.from(offset), cones },
    },
    rowDuals(x, duals) {
      const result = duals.rows.slice();
      for (const { row, first, cone } of links) {
        // The bound enters s₀ as bound/s₁ in a rotated cone, and as √(2·bound + …) in an upright one.
        const divisor = valueAt(cone.forms[cone.kind === "secondOrder" ? 0 : 1], x);
        result[row] = divisor > 0 ? (-cone.side * senseSign(problem) * duals.conic[first]) / divisor : 0;
      }
      return result;
    },
  };
}

interface RowCone {
  readonly kind: Extract<ConeSpec["kind"], "secondOrder" | "rotatedSecondOrder">;
  readonly forms: readonly AffineForm[];
  /** 1 for an upper bound and −1 for a lower one. */
  readonly side: number;
}

type Box = Pick<ConicProblem, "lower" | "upper">;

/** A ball whose squared radius exceeds the row's bound by more than this factor would lose digits of the row. */
const BALL_GROWTH = 1e4;
/** The constant of a cone whose squares were multiplied out is zero to about this share of its terms. */
const APEX_TOLERANCE = 1e-9;

/** The cone of sign·(x'Qx/2 + a'x) ≤ bound, or `undefined` for a row that is linear or has no bounds. */
function coneOf({ rows }: ConicProblem, term: QuadraticTerm, linear: AffineForm, box: Box): RowCone | undefined {
  const { row } = term;
  const [hasLower, hasUpper] = [rows.lower[row] > -INFINITE_BOUND, rows.upper[row] < INFINITE_BOUND];
  if (!(hasLower || hasUpper) || term.values.every((value) => value === 0)) return undefined;
  const refuse = (cause: string) => new NonconvexError(`Row ${rows.names?.[row] ?? row} is not convex: ${cause}.`, row);
  if (hasLower && hasUpper) throw refuse("it is quadratic and bounded on both sides");
  const side = hasUpper ? 1 : -1;
  const bound = hasUpper ? rows.upper[row] : -rows.lower[row];
  const squares = completeSquares(term, linear, side);
  if (!squares || (squares.negative && squares.rest.size > 0)) throw refuse("its quadratic term curves the wrong way");
  const { positive, negative } = squares;
  const shifts = positive.reduce((sum, { constant }) => sum + constant * constant, 0);
  if (!negative) return { side, ...convexCone(squares, scaled(linear, side), bound, 2 * bound + shifts) };
  // Σ positive² + excess ≤ negative².
  const excess = negative.constant ** 2 - shifts - 2 * bound;
  const noise = APEX_TOLERANCE * (negative.constant ** 2 + shifts + 2 * Math.abs(bound));
  if (excess < -noise) throw refuse("its quadratic term curves the wrong way");
  const head = [negative, scaled(negative, -1)].find(
    (form) => lowestValue(form, box) >= -Math.sqrt(Math.max(excess, 0)) * (1 - APEX_TOLERANCE),
  );
  if (!head) throw refuse("it describes a double cone, and no bound on its variables picks one half");
  return {
    side,
    kind: "secondOrder",
    forms: [head, ...positive, ...(excess > noise ? [constantForm(Math.sqrt(excess))] : [])],
  };
}

/** A ball where the squares complete well, and otherwise 2·((bound − a'x)/γ)·γ ≥ x'Qx, with γ to balance the two. */
function convexCone(
  { positive, rest }: Squares,
  linear: AffineForm,
  bound: number,
  radiusSquared: number,
): Omit<RowCone, "side"> {
  if (rest.size === 0 && radiusSquared > 0 && radiusSquared <= BALL_GROWTH * (1 + Math.abs(bound))) {
    return { kind: "secondOrder", forms: [constantForm(Math.sqrt(radiusSquared)), ...positive] };
  }
  const gamma = Math.sqrt(Math.max(1, Math.abs(bound)));
  const head = { ...scaled(linear, -1 / gamma), constant: bound / gamma };
  return {
    kind: "rotatedSecondOrder",
    forms: [head, constantForm(gamma), ...positive.map((form) => ({ ...form, constant: 0 }))],
  };
}

/** The bounds of the variables, with those that are written as rows. */
function boxOf({ lower, upper, rows }: ConicProblem, byRow: SparseMatrix): Box {
  const box = { lower: lower.slice(), upper: upper.slice() };
  const quadratic = new Set(rows.quadratic.map((term) => term.row));
  for (let i = 0; i < byRow.columns; i++) {
    const at = byRow.columnStarts[i];
    const [j, value] = [byRow.rowIndices[at], byRow.values[at]];
    if (byRow.columnStarts[i + 1] !== at + 1 || value === 0 || quadratic.has(i)) continue;
    box.lower[j] = Math.max(box.lower[j], (value > 0 ? rows.lower : rows.upper)[i] / value);
    box.upper[j] = Math.min(box.upper[j], (value > 0 ? rows.upper : rows.lower)[i] / value);
  }
  return box;
}

function rowOf({ columnStarts, rowIndices, values }: SparseMatrix, row: number): AffineForm {
  const entries = Array.from({ length: columnStarts[row + 1] - columnStarts[row] }, (_, k) => columnStarts[row] + k);
  const nonzero = entries.filter((k) => values[k] !== 0);
  return { indices: nonzero.map((k) => rowIndices[k]), values: nonzero.map((k) => values[k]), constant: 0 };
}

function constantForm(constant: number): AffineForm {
  return { indices: [], values: [], constant };
}

function scaled({ indices, values, constant }: AffineForm, factor: number): AffineForm {
  return { indices, values: values.map((value) => factor * value), constant: factor * constant };
}

function valueAt({ indices, values, constant }: AffineForm, x: Float64Array): number {
  return values.reduce((sum, value, k) => sum + value * x[indices[k]], constant);
}

/** The least value on the box, with the benefit of the doubt about rounding. */
function lowestValue({ indices, values, constant }: AffineForm, { lower, upper }: Box): number {
  const lowest = values.reduce((sum, value, k) => sum + value * (value > 0 ? lower : upper)[indices[k]], constant);
  return lowest + APEX_TOLERANCE * Math.abs(constant);
}
