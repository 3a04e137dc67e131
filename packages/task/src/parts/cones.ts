import { InputError } from "@minorant/core";
import { SparseMatrix } from "@minorant/matrix";
import { type ConeSpec, createProblem } from "@minorant/problem";
import { copyEntries, entriesOf, type MatrixLike, type StoredEntries, store } from "../data/entries.js";
import { range, refuseUnknown, resolve, type Selection } from "../data/selection.js";
import type { StoredCone, TaskData } from "../data/task-data.js";
import { Collection } from "./collection.js";

/** Some `variables`, or `matrix · x + offset`, lie in a cone. A variable may be in several cones. */
export interface ConeInput {
  readonly kind: ConeSpec["kind"];
  /** For a power cone and its dual: positive, with the sum 1. */
  readonly exponents?: readonly number[];
  readonly variables?: Selection;
  readonly matrix?: MatrixLike;
  /** Its length is the cone's dimension. It may be left out beside `variables`, or a matrix that has a shape. */
  readonly offset?: ArrayLike<number>;
  readonly name?: string;
}

export interface ConeData extends ConeInput {
  readonly matrix: StoredEntries;
  readonly offset: Float64Array;
  readonly name: string;
}

export class Cones extends Collection<ConeInput, ConeData, StoredCone> {
  constructor(data: TaskData) {
    super(data, "cone");
  }

  protected get list() {
    return this.data.cones;
  }

  protected store(input: ConeInput): StoredCone {
    refuseUnknown("A cone", input, ["kind", "exponents", "variables", "matrix", "offset", "name"]);
    const { kind, exponents } = input;
    const { matrix, rows } = this.matrixOf(input);
    const dimension = rows ?? input.offset?.length;
    if (dimension === undefined) throw new InputError("A cone whose matrix is a list of entries needs an offset.");
    if (exponents && kind !== "power" && kind !== "dualPower")
      throw new InputError(`A cone of the kind ${kind} has no exponents.`);
    const spec = { kind, dimension, ...(exponents && { exponents: Object.freeze([...exponents]) }) } as ConeSpec;
    const alone = { matrix: SparseMatrix.zeros(dimension, 0), offset: input.offset, cones: [Object.freeze(spec)] };
    const offset = createProblem({ costs: [], conic: alone }).conic.offset.slice();
    return {
      spec,
      matrix: store(entriesOf("The matrix of the cone", matrix, dimension, this.data.variables.count)),
      offset,
    };
  }

  protected load({ spec, matrix, offset }: StoredCone, name: string): ConeData {
    const exponents = "exponents" in spec && { exponents: [...spec.exponents] };
    return { kind: spec.kind, ...exponents, matrix: copyEntries(matrix), offset: offset.slice(), name };
  }

  private matrixOf({ variables, matrix }: ConeInput): { matrix: MatrixLike; rows?: number } {
    if (matrix && variables === undefined) {
      const rows = "length" in matrix ? matrix.length : matrix.rows;
      return { matrix, ...(typeof rows === "number" && { rows }) };
    }
    if (matrix || variables === undefined) throw new InputError("A cone needs either variables or a matrix.");
    const columns = resolve("variable", variables, this.data.variables.count);
    return { matrix: { rows: range(0, columns.length), columns, values: columns.map(() => 1) }, rows: columns.length };
  }
}
