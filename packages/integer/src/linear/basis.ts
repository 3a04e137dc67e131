import { DimensionError, InputError } from "@minorant/core";
import { DenseMatrix } from "@minorant/matrix";
import { type ConicProblem, validateProblem } from "@minorant/problem";
import type { Model } from "highs";
import { HighsError, withModel } from "../highs/runtime.js";
import { linearProgram } from "./linear-form.js";

/** In the basis, or held at its lower bound, at its upper bound or, if it has neither, at zero. */
export type BasisStatus = "basic" | "lower" | "upper" | "zero";

/** As many entries are `basic` as there are rows. Linear cones count as rows, after the problem's own. */
export interface Basis {
  readonly variables: readonly BasisStatus[];
  readonly rows: readonly BasisStatus[];
}

/** By HiGHS's code. */
const STATUSES: readonly BasisStatus[] = ["lower", "basic", "upper", "zero"];

export function readBasis(model: Model): Basis {
  const { colStatus, rowStatus } = model.getBasis();
  const decode = (codes: Int32Array) => Array.from(codes, (code) => STATUSES[code] ?? "lower");
  return { variables: decode(colStatus), rows: decode(rowStatus) };
}

export function requireBasis({ variables, rows }: Basis, { rows: { matrix } }: ConicProblem): void {
  if (variables?.length !== matrix.columns || rows?.length !== matrix.rows) {
    throw new DimensionError(
      `The basis is for ${variables?.length} variables and ${rows?.length} rows, but the problem has ${matrix.columns} and ${matrix.rows}.`,
    );
  }
  const all = [...variables, ...rows];
  const unknown = all.findIndex((status) => !STATUSES.includes(status));
  if (unknown >= 0) throw new InputError(`A status in a basis is one of ${STATUSES.join(", ")}, not ${all[unknown]}.`);
  const count = all.filter((status) => status === "basic").length;
  if (count !== matrix.rows) throw new InputError(`A basis of ${matrix.rows} rows cannot have ${count} basic entries.`);
}

export function setBasis(model: Model, { variables, rows }: Basis): void {
  const encode = (statuses: readonly BasisStatus[]) => Int32Array.from(statuses, (status) => STATUSES.indexOf(status));
  model.setBasis({ colStatus: encode(variables), rowStatus: encode(rows) });
}

/**
 * Solves Bz = b, or B'z = b, for one right-hand side or for each column of a matrix. B holds the basic columns of
 * [A, −I] in their order there: first the basic variables, then the basic rows. Each call factorises B once.
 */
export function solveWithBasis<Right extends Float64Array | DenseMatrix>(
  problem: ConicProblem,
  basis: Basis,
  right: Right,
  options?: { readonly transpose?: boolean },
): Right extends DenseMatrix ? DenseMatrix : Float64Array;
export function solveWithBasis(
  problem: ConicProblem,
  basis: Basis,
  right: Float64Array | DenseMatrix,
  { transpose = false } = {},
): Float64Array | DenseMatrix {
  validateProblem(problem);
  const linear = linearProgram(problem, "A solve with the basis");
  requireBasis(basis, linear);
  const order = basis.rows.length;
  const result =
    right instanceof DenseMatrix ? right.clone() : new DenseMatrix(right.length, 1, Float64Array.from(right));
  if (result.rows !== order) {
    throw new DimensionError(`The basis has the order ${order}, but the right-hand side has ${result.rows} rows.`);
  }
  if (!result.data.every(Number.isFinite)) throw new InputError("The right-hand side must be finite.");
  if (order > 0) {
    withModel(linear, { presolve: "off", solver: "simplex", simplex_iteration_limit: 0 }, (model) => {
      const columns = factorize(model, basis);
      for (let j = 0; j < result.columns; j++) solveInPlace(model, columns, result.column(j).data, transpose);
    });
  }
  return right instanceof DenseMatrix ? result : result.data;
}

/** For each column of HiGHS's basis matrix: its place in B, and its sign there, for HiGHS appends +I to A. */
type Columns = readonly { readonly place: number; readonly sign: number }[];

function factorize(model: Model, basis: Basis): Columns {
  const dimension = basis.variables.length;
  const places = new Map<number, number>();
  [...basis.variables, ...basis.rows].forEach((status, k) => {
    if (status === "basic") places.set(k < dimension ? k : dimension - k - 1, places.size);
  });
  setBasis(model, basis);
  return Array.from(model.getBasicVariables(), (code) => {
    const place = places.get(code);
    // HiGHS mends a singular basis by exchanging columns.
    if (place === undefined) throw new HighsError("The basis matrix is singular.");
    return { place, sign: code < 0 ? -1 : 1 };
  });
}

function solveInPlace(model: Model, columns: Columns, vector: Float64Array, transpose: boolean): void {
  // HiGHS takes entries below 1e-14 for zero, whatever the size of the others.
  const scale = vector.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  if (scale === 0) return;
  if (transpose) {
    const right = Float64Array.from(columns, ({ place, sign }) => (sign * vector[place]) / scale);
    vector.set(model.getBasisTransposeSolve(right).values.map((value) => scale * value));
    return;
  }
  const { values } = model.getBasisSolve(vector.map((value) => value / scale));
  columns.forEach(({ place, sign }, k) => {
    vector[place] = sign * scale * values[k];
  });
}
