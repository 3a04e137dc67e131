// Vectors and matrices whose entries are affine in the parameters. They are laid out once, and filled in for each solve.
import { GrowableArray, SparseBuilder, SparseMatrix } from "@minorant/matrix";
import { NONE, type Terms } from "../algebra/terms.js";

/** Entry `slots[k]` gains `factors[k]` times the parameter `parameters[k]`. */
class Dependence {
  readonly slots = new GrowableArray(Int32Array);
  readonly parameters = new GrowableArray(Int32Array);
  private readonly factors = new GrowableArray(Float64Array);

  add(slot: number, parameter: number, factor: number): void {
    this.slots.push(slot);
    this.parameters.push(parameter);
    this.factors.push(factor);
  }

  /** Without parameters this is `constants` itself, which the problems of all solves then share. */
  apply(constants: Float64Array, values: Float64Array): Float64Array {
    const { slots, parameters, factors } = this;
    if (slots.length === 0) return constants;
    const result = constants.slice();
    for (let k = 0; k < slots.length; k++) result[slots.data[k]] += factors.data[k] * values[parameters.data[k]];
    return result;
  }
}

export class VectorTemplate {
  private readonly constants = new GrowableArray(Float64Array);
  private readonly dependence = new Dependence();
  private finished: Float64Array | undefined;

  get length(): number {
    return this.constants.length;
  }

  /** Appends an entry, and returns its index. */
  push(constant = 0): number {
    this.constants.push(constant);
    return this.length - 1;
  }

  add(index: number, parameter: number, value: number): void {
    if (parameter === NONE) this.constants.data[index] += value;
    else this.dependence.add(index, parameter, value);
  }

  /** Adds `factor` times the terms without a variable of one sum. */
  addConstants(index: number, { starts, variables, parameters, values }: Terms, sum: number, factor = 1): void {
    for (let k = starts[sum]; k < starts[sum + 1]; k++) {
      if (variables[k] === NONE) this.add(index, parameters[k], factor * values[k]);
    }
  }

  /** Nothing may be added after this. */
  at(values: Float64Array): Float64Array {
    this.finished ??= this.constants.toArray();
    return this.dependence.apply(this.finished, values);
  }
}

export class MatrixTemplate {
  private builder = new SparseBuilder();
  private readonly dependence = new Dependence();
  /** Until the pattern is known, a slot is a row, and this is its column. */
  private readonly slotColumns: number[] = [];
  private constants: SparseMatrix | undefined;

  add(row: number, column: number, parameter: number, value: number): void {
    this.builder.add(row, column, parameter === NONE ? value : 0);
    if (parameter === NONE) return;
    this.dependence.add(row, parameter, value);
    this.slotColumns.push(column);
  }

  /** Nothing may be added after this. */
  at(rows: number, columns: number, values: Float64Array): SparseMatrix {
    this.constants ??= this.layOut(rows, columns);
    const { constants } = this;
    const entries = this.dependence.apply(constants.values, values);
    if (entries === constants.values) return constants;
    const matrix = new SparseMatrix(rows, columns, constants.columnStarts, constants.rowIndices, entries);
    return entries.includes(0) ? withoutZeros(matrix) : matrix;
  }

  private layOut(rows: number, columns: number): SparseMatrix {
    const matrix = this.builder.build(rows, columns);
    this.builder = new SparseBuilder();
    if (this.slotColumns.length === 0) return matrix;
    const counting = matrix.values.map((_, k) => k);
    const places = new SparseMatrix(rows, columns, matrix.columnStarts, matrix.rowIndices, counting);
    const slots = this.dependence.slots.data;
    this.slotColumns.forEach((column, k) => {
      slots[k] = places.get(slots[k], column);
    });
    return matrix;
  }
}

/** A parameter is a dense array, and its zeros should not make the factorisation dense. */
function withoutZeros(matrix: SparseMatrix): SparseMatrix {
  const builder = new SparseBuilder();
  matrix.forEach((value, i, j) => {
    if (value !== 0) builder.add(i, j, value);
  });
  return builder.build(matrix.rows, matrix.columns);
}
