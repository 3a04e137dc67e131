import { InputError, PivotError } from "@minorant/core";
import type { DenseMatrix } from "@minorant/matrix";
import { orderOf, requireDense } from "./checks.js";
import { substitute } from "./matrix-vector.js";
import { asMatrix, type Columns, type Like, like, resultMatrix, rightHandSides } from "./operands.js";
import { isRowMajor, Workspace } from "./workspace.js";

export interface SolveOptions<Result> {
  /** Receives the solution, and is returned. It may be the right-hand side. */
  readonly into?: Result;
}

export interface TriangularOptions<Result> extends SolveOptions<Result> {
  /** The triangle of the matrix that is read. The default is `"lower"`. */
  readonly triangle?: "lower" | "upper";
  /** Takes the diagonal to be ones. */
  readonly unitDiagonal?: boolean;
  /** `"left"`, the default, solves T X = B. `"right"` solves X T = B. */
  readonly side?: "left" | "right";
}

/** T⁻¹B, or B T⁻¹. For L'X = B, pass `lower.transpose()` with `triangle: "upper"`. */
export function solveTriangular<B extends Columns>(
  t: DenseMatrix,
  b: B,
  options: TriangularOptions<Like<B>> = {},
): Like<B> {
  const { into, triangle = "lower", unitDiagonal = false, side = "left" } = options;
  if (triangle !== "lower" && triangle !== "upper")
    throw new InputError(`The triangle must be "lower" or "upper", but it is ${triangle}.`);
  if (side !== "left" && side !== "right")
    throw new InputError(`The side must be "left" or "right", but it is ${side}.`);
  requireDense(t);
  orderOf(t);
  if (!unitDiagonal) requireNonzeroDiagonal(t);
  const given = asMatrix(b);
  const result = resultMatrix(into, given.rows, given.columns);
  const upper = triangle === "upper";
  if (side === "left") solveInto(t, upper, unitDiagonal, given, result);
  else if (b instanceof Float64Array) solveInto(t.transpose(), !upper, unitDiagonal, given, result);
  else solveInto(t.transpose(), !upper, unitDiagonal, given.transpose(), result.transpose());
  return like(b, result);
}

function requireNonzeroDiagonal(t: DenseMatrix): void {
  for (let i = 0; i < t.rows; i++) {
    const pivot = t.data[i * (t.rowStride + t.columnStride)];
    if (!(Math.abs(pivot) > 0)) throw new PivotError(`The matrix is singular: pivot ${i} is ${pivot}.`, i);
  }
}

/** `result` = T⁻¹B. */
export function solveInto(t: DenseMatrix, upper: boolean, unit: boolean, b: DenseMatrix, result: DenseMatrix): void {
  rightHandSides(b, t.rows);
  if (b.columns === 1) {
    const x = result.contiguous && !result.overlaps(t) ? result : b.clone();
    if (x === result && b !== result) result.copyFrom(b);
    substitute(t, upper, unit, x.data);
    if (x !== result) result.copyFrom(x);
    return;
  }
  const space = new Workspace();
  const triangle = space.loadAsStored(t);
  const x = space.loadAsStored(b);
  space.solve(triangle, upper ? "upper" : "lower", x, unit);
  if (isRowMajor(result)) space.store(x.transpose(), result.transpose());
  else space.store(x, result);
}
