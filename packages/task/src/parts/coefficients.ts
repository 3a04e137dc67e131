import { DimensionError, InputError } from "@minorant/core";
import type { SparseMatrix } from "@minorant/matrix";
import {
  copyEntries,
  entriesOf,
  type MatrixLike,
  NO_ENTRIES,
  type StoredEntries,
  store,
  storeTriangle,
} from "../data/entries.js";
import { type Axis, EntryLog, type SparseVector } from "../data/entry-log.js";
import { requireFinite, requireIndex, type Selection } from "../data/selection.js";
import type { TaskData } from "../data/task-data.js";

/** A row or a column: all its entries, or its nonzeros. */
export type Line = ArrayLike<number> | SparseVector;

/** The matrix A of the constraints, with a row for each constraint and a column for each variable. */
export class Coefficients {
  constructor(private readonly data: TaskData) {}

  get(constraint: number, variable: number): number {
    this.require(constraint, variable);
    return this.data.matrix.get(constraint, variable);
  }

  set(constraint: number, variable: number, value: number): void {
    this.require(constraint, variable);
    requireFinite("A coefficient", value);
    this.data.matrix.set(constraint, variable, value);
    this.data.revision++;
  }

  /** Sets the listed entries, or the nonzeros of a matrix, and leaves the others. Of repeated entries the last counts. */
  setEntries(entries: MatrixLike): void {
    const { data } = this;
    const { rows, columns, values } = entriesOf("The matrix", entries, data.constraints.count, data.variables.count);
    for (let k = 0; k < values.length; k++) data.matrix.set(rows[k], columns[k], values[k]);
    data.revision++;
  }

  setRow(constraint: number, row: Line): void {
    this.setLines(0, constraint, [row]);
  }

  setColumn(variable: number, column: Line): void {
    this.setLines(1, variable, [column]);
  }

  /** Replaces whole rows. */
  setRows(constraints: Selection, rows: readonly Line[]): void {
    this.setLines(0, constraints, rows);
  }

  /** Replaces whole columns. */
  setColumns(variables: Selection, columns: readonly Line[]): void {
    this.setLines(1, variables, columns);
  }

  getRows(constraints: Selection = {}): { indices: Int32Array; values: Float64Array }[] {
    return this.data.constraints.select(constraints).map((index) => this.data.matrix.line(0, index));
  }

  getColumns(variables: Selection = {}): { indices: Int32Array; values: Float64Array }[] {
    return this.data.variables.select(variables).map((index) => this.data.matrix.line(1, index));
  }

  /** A copy of the whole matrix. */
  toSparse(): SparseMatrix {
    return this.data.matrix.toSparse(this.data.constraints.count, this.data.variables.count);
  }

  private require(constraint: number, variable: number): void {
    requireIndex("constraint", constraint, this.data.constraints.count);
    requireIndex("variable", variable, this.data.variables.count);
  }

  private setLines(axis: Axis, selection: Selection, lines: readonly Line[]): void {
    const { matrix, constraints, variables } = this.data;
    const [along, across] = axis === 0 ? [constraints, variables] : [variables, constraints];
    const chosen = along.select(selection);
    if (lines?.length !== chosen.length) {
      throw new DimensionError(`There are ${lines?.length} lists of coefficients for ${chosen.length} ${along.kind}s.`);
    }
    lines
      .map((line) => toSparseVector(line, across))
      .forEach(({ indices, values }, at) => {
        matrix.clear(axis, chosen[at]);
        for (let k = 0; k < values.length; k++) {
          if (values[k] === 0) continue;
          if (axis === 0) matrix.set(chosen[at], indices[k], values[k]);
          else matrix.set(indices[k], chosen[at], values[k]);
        }
      });
    this.data.revision++;
  }
}

function toSparseVector(line: Line, { kind, count }: { kind: string; count: number }): SparseVector {
  if (typeof line !== "object" || line === null) throw new InputError(`${line} is not a list of coefficients.`);
  const vector = "length" in line ? { indices: Array.from({ length: count }, (_, k) => k), values: line } : line;
  const { indices, values } = vector;
  if (!indices || indices.length !== values?.length) {
    throw new DimensionError(`There are ${values?.length} coefficients for ${indices?.length} ${kind}s.`);
  }
  for (let k = 0; k < values.length; k++) {
    requireIndex(kind, indices[k], count);
    requireFinite("A coefficient", values[k]);
  }
  return vector;
}

/** The symmetric matrices Q of the terms x'Qx/2. They are read back as lower triangles. */
export class QuadraticTerms {
  constructor(private readonly data: TaskData) {}

  /** Entry (i, j) of the objective's Q. */
  get(i: number, j: number): number {
    this.require(i, j);
    return this.data.quadratic.get(Math.max(i, j), Math.min(i, j));
  }

  /** Sets entry (i, j) of the objective's Q, and with it entry (j, i). */
  set(i: number, j: number, value: number): void {
    this.require(i, j);
    requireFinite("A quadratic coefficient", value);
    this.data.quadratic.set(Math.max(i, j), Math.min(i, j), value);
    this.data.revision++;
  }

  getObjective(): StoredEntries {
    const { count } = this.data.variables;
    return store(entriesOf("The objective's Q", this.data.quadratic.toSparse(count, count), count, count));
  }

  /** Replaces the objective's Q. An empty array removes it. */
  setObjective(matrix: MatrixLike): void {
    const { rows, columns, values } = storeTriangle("The objective's Q", matrix, this.data.variables.count);
    this.data.quadratic = new EntryLog();
    for (let k = 0; k < values.length; k++) this.data.quadratic.set(rows[k], columns[k], values[k]);
    this.data.revision++;
  }

  getConstraint(constraint: number): StoredEntries {
    requireIndex("constraint", constraint, this.data.constraints.count);
    return copyEntries(this.data.quadraticRows.get(constraint) ?? NO_ENTRIES);
  }

  /** Replaces a constraint's Q. An empty array removes it. */
  setConstraint(constraint: number, matrix: MatrixLike): void {
    const { data } = this;
    requireIndex("constraint", constraint, data.constraints.count);
    data.setQuadraticRow(constraint, storeTriangle(`The Q of constraint ${constraint}`, matrix, data.variables.count));
    data.revision++;
  }

  private require(i: number, j: number): void {
    requireIndex("variable", i, this.data.variables.count);
    requireIndex("variable", j, this.data.variables.count);
  }
}
