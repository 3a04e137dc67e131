import { DimensionError, InputError } from "@minorant/core";
import { DenseMatrix, GrowableArray, SparseMatrix } from "@minorant/matrix";
import { BlockBuilder } from "./block-builder.js";
import { type SetInput, toSet } from "./logic-input.js";
import type {
  ConeSpec,
  ConicProblem,
  ConicRows,
  Indicator,
  QuadraticTerm,
  RangedRows,
  SemidefiniteBlock,
} from "./problem.js";
import { validateProblem } from "./validate.js";

/** A matrix, or an array of its rows. A symmetric matrix is given whole or as its lower triangle. */
export type MatrixInput = SparseMatrix | DenseMatrix | readonly ArrayLike<number>[];

/** One number for every entry, or one for each. */
type VectorInput = number | ArrayLike<number>;

/** A `ConicProblem` in which all but the costs may be left out, and plain arrays may stand for typed ones. */
export interface ProblemInput {
  readonly name?: string;
  /** `"minimize"` by default. */
  readonly sense?: ConicProblem["sense"];
  readonly costs: ArrayLike<number>;
  readonly offset?: number;
  readonly quadratic?: MatrixInput;
  /** Variables are free by default. */
  readonly lower?: VectorInput;
  readonly upper?: VectorInput;
  /** Indices, in any order. */
  readonly integers?: ArrayLike<number>;
  readonly variableNames?: readonly string[];
  readonly rows?: {
    readonly matrix: MatrixInput;
    readonly lower?: VectorInput;
    readonly upper?: VectorInput;
    readonly quadratic?: readonly (QuadraticTerm | { readonly row: number; readonly matrix: MatrixInput })[];
    readonly names?: readonly string[];
  };
  readonly conic?: { readonly matrix: MatrixInput; readonly offset?: VectorInput; readonly cones: readonly ConeSpec[] };
  readonly semidefinite?: readonly (SemidefiniteBlock | MatrixInequality)[];
  readonly sets?: readonly SetInput[];
  readonly indicators?: readonly Indicator[];
}

/** Σ xᵢ·`matrices[i]` − `constant` ⪰ 0. A matrix that is left out is zero. */
interface MatrixInequality {
  readonly matrices: readonly (MatrixInput | undefined)[];
  readonly constant?: MatrixInput;
}

/** Completes and validates a problem. Typed arrays and sparse matrices are shared with the input, not copied. */
export function createProblem(input: ProblemInput): ConicProblem {
  if (typeof input?.costs?.length !== "number") throw new InputError("A problem needs an array of costs.");
  const { name, variableNames, quadratic } = input;
  const dimension = input.costs.length;
  const problem: ConicProblem = {
    ...(name !== undefined && { name }),
    sense: input.sense ?? "minimize",
    costs: toVector("costs", input.costs, dimension),
    offset: input.offset ?? 0,
    ...(quadratic && { quadratic: toTriangle("quadratic objective", quadratic, dimension) }),
    lower: toVector("lower bounds", input.lower ?? -Infinity, dimension),
    upper: toVector("upper bounds", input.upper ?? Infinity, dimension),
    integers: toIntegers(input.integers ?? []),
    ...(variableNames && { variableNames }),
    rows: toRows(input.rows ?? { matrix: [] }, dimension),
    conic: toConic(input.conic ?? { matrix: [], cones: [] }, dimension),
    semidefinite: (input.semidefinite ?? []).map((block, k) => ("matrices" in block ? toBlock(block, k) : block)),
    ...(input.sets?.length && { sets: input.sets.map(toSet) }),
    ...(input.indicators?.length && { indicators: input.indicators }),
  };
  validateProblem(problem);
  return problem;
}

function toVector(name: string, input: VectorInput, length: number): Float64Array {
  if (typeof input === "number") return new Float64Array(length).fill(input);
  if (input instanceof Float64Array) return input;
  return Float64Array.from(input, (value, i) => {
    if (typeof value === "number") return value;
    throw new InputError(`Entry ${i} of the ${name} must be a number, but it is ${String(value)}.`);
  });
}

function toIntegers(input: ArrayLike<number>): Int32Array {
  const indices = [...new Set(Array.from(input))];
  for (const index of indices) {
    if (index !== (index | 0)) throw new InputError(`An integer variable is named by its index, but ${index} is none.`);
  }
  return Int32Array.from(indices).sort();
}

function toSparse(name: string, input: MatrixInput, columns: number): SparseMatrix {
  if (input instanceof SparseMatrix) return input;
  if (input instanceof DenseMatrix) return SparseMatrix.fromDense(input);
  if (!Array.isArray(input)) throw new InputError(`The ${name} must be a matrix or an array of rows.`);
  return input.length === 0 ? SparseMatrix.zeros(0, columns) : SparseMatrix.fromDense(DenseMatrix.fromRows(input));
}

/** Mirror images may differ by the rounding of the product that made them. */
const SYMMETRY_TOLERANCE = 1e-12;

function toTriangle(name: string, input: MatrixInput, order?: number): SparseMatrix {
  const matrix = toSparse(name, input, 0);
  const size = order ?? matrix.rows;
  if (matrix.rows !== size || matrix.columns !== size) {
    throw new DimensionError(`The ${name} must be ${size}×${size}, but it is ${matrix.rows}×${matrix.columns}.`);
  }
  matrix.validate();
  const { first, second, values } = entriesOf(matrix);
  if (values.length === matrix.nonzeros) return matrix;
  const slack = SYMMETRY_TOLERANCE * values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  matrix.forEach((value, i, j) => {
    if (Math.abs(value - matrix.get(j, i)) <= slack) return;
    throw new InputError(
      `The ${name} must be symmetric or a lower triangle, but (${i}, ${j}) and (${j}, ${i}) differ.`,
    );
  });
  return SparseMatrix.fromTriplets(size, size, first, second, values);
}

/** The entries on and below the diagonal. */
function entriesOf(matrix: SparseMatrix): Omit<QuadraticTerm, "row"> {
  const first = new GrowableArray(Int32Array);
  const second = new GrowableArray(Int32Array);
  const values = new GrowableArray(Float64Array);
  matrix.forEach((value, i, j) => {
    if (i < j) return;
    first.push(i);
    second.push(j);
    values.push(value);
  });
  return { first: first.toArray(), second: second.toArray(), values: values.toArray() };
}

function toRows(input: NonNullable<ProblemInput["rows"]>, dimension: number): RangedRows {
  const matrix = toSparse("matrix of the rows", input.matrix, dimension);
  return {
    matrix,
    lower: toVector("lower bounds of the rows", input.lower ?? -Infinity, matrix.rows),
    upper: toVector("upper bounds of the rows", input.upper ?? Infinity, matrix.rows),
    quadratic: (input.quadratic ?? []).map((term) =>
      "matrix" in term
        ? { row: term.row, ...entriesOf(toTriangle(`quadratic term of row ${term.row}`, term.matrix, dimension)) }
        : term,
    ),
    ...(input.names && { names: input.names }),
  };
}

function toConic(input: NonNullable<ProblemInput["conic"]>, dimension: number): ConicRows {
  const matrix = toSparse("matrix of the conic rows", input.matrix, dimension);
  return { matrix, offset: toVector("offsets of the conic rows", input.offset ?? 0, matrix.rows), cones: input.cones };
}

function toBlock({ constant, matrices }: MatrixInequality, index: number): SemidefiniteBlock {
  const builder = new BlockBuilder({ keepsZeros: true });
  let order: number | undefined;
  [constant, ...matrices].forEach((input, k) => {
    if (!input) return;
    const name = `${k === 0 ? "constant" : `matrix of variable ${k - 1}`} in semidefinite block ${index}`;
    const triangle = toTriangle(name, input, order);
    order = triangle.rows;
    triangle.forEach((value, i, j) => {
      builder.add(k - 1, i, j, value);
    });
  });
  if (order === undefined) throw new InputError(`Semidefinite block ${index} has no matrix.`);
  return builder.build(order);
}
