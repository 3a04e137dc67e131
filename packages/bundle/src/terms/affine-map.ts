import { DimensionError, InputError, SparseMatrix } from "@minorant/matrix";
import { type IndexChange, type Numbers, readNumbers } from "@minorant/modifications";
import { addVector, columnsOf, type ModelBlock, type Vector, vectorDot } from "@minorant/qp";
import { combineVectors, forEachEntry } from "../models/cuts.js";

/** A function's arguments are matrix · y + offset, or the variables at `indices` plus offset, or y + offset. */
export interface Transform {
  readonly matrix?: SparseMatrix;
  readonly indices?: ArrayLike<number>;
  readonly offset?: Numbers;
}

/** A function that has fewer arguments than this share of the variables gains more from sparse columns than from products. */
const NARROW = 1 / 3;
/** What an entry of the matrix adds to the `work` of an operator. */
const WORK_PER_ENTRY = 20;

/** y ↦ Ay + b, by rows, so that its size does not depend on the number of variables. */
export class AffineMap {
  private readonly pulled = new WeakMap<Vector, Vector>();
  /** The variables that are the arguments, if A only picks some. */
  private readonly picked: Int32Array | undefined;

  private constructor(
    private readonly variables: number,
    private readonly rows: readonly { readonly indices: Int32Array; readonly values: Float64Array }[],
    private readonly offset: Float64Array,
  ) {
    if (rows.every(({ values }) => values.length === 1 && values[0] === 1)) {
      const picked = Int32Array.from(rows, (row) => row.indices[0]);
      if (new Set(picked).size === picked.length) this.picked = picked;
    }
  }

  static from({ matrix, indices, offset }: Transform, variables: number): AffineMap {
    if (matrix && indices) throw new InputError("A transform has a matrix or indices, but not both.");
    const rows = matrix ? matrixRows(matrix, variables) : unitRows(indices, variables);
    return new AffineMap(variables, rows, readNumbers("The transform's offset", offset, rows.length, 0));
  }

  /** The number of arguments. */
  get dimension(): number {
    return this.rows.length;
  }

  apply(y: Float64Array): Float64Array {
    return this.offset.map((entry, i) => entry + vectorDot(this.rows[i], y));
  }

  /** A'g: the same object for the same g, since the subproblem's solvers cache by identity. */
  pullBack(g: Vector): Vector {
    let result = this.pulled.get(g);
    if (!result) {
      result = this.transposeTimes(g);
      this.pulled.set(g, result);
    }
    return result;
  }

  /** A model of the arguments as one of the variables. */
  pullBackBlock(block: ModelBlock): ModelBlock {
    const { operator } = block;
    const pull = (columns: readonly Vector[]) => columns.map((g) => this.pullBack(g));
    if (!operator || this.dimension < NARROW * this.variables)
      return { ...block, operator: undefined, columns: pull(columnsOf(block)) };
    return {
      ...block,
      columns: pull(block.columns),
      operator: {
        work: this.rows.reduce((work, row) => work + WORK_PER_ENTRY * row.values.length, operator.work),
        addTimes: (x, into) => {
          const g = new Float64Array(this.dimension);
          operator.addTimes(x, g);
          this.addPulledBack(1, g, into);
        },
        transposedTimes: (d) => operator.transposedTimes(this.offset.map((_, i) => vectorDot(this.rows[i], d))),
        columns: () => pull(operator.columns()),
      },
    };
  }

  /** into += weight · A'g. Returns weight · b'g. */
  addPulledBack(weight: number, g: Vector, into: Float64Array): number {
    const isDense = g instanceof Float64Array;
    const values = isDense ? g : g.values;
    for (let k = 0; k < values.length; k++) {
      if (values[k] !== 0) addVector(weight * values[k], this.rows[isDense ? k : g.indices[k]], into);
    }
    return weight * vectorDot(g, this.offset);
  }

  /** The same map on renumbered variables. It ignores appended ones, and reads deleted ones as 0. */
  follow(change: IndexChange, oldToNew: Int32Array): AffineMap {
    const rows = this.rows.map(({ indices, values }) => ({
      indices: indices.map((i) => oldToNew[i]).filter((i) => i >= 0),
      values: values.filter((_, k) => oldToNew[indices[k]] >= 0),
    }));
    return new AffineMap(change.newCount, rows, this.offset);
  }

  private transposeTimes(g: Vector): Vector {
    const { picked } = this;
    if (picked && g instanceof Float64Array) return { indices: picked, values: g };
    const rows: Vector[] = [];
    const weights: number[] = [];
    forEachEntry(g, (i, entry) => {
      if (entry === 0) return;
      rows.push(this.rows[i]);
      weights.push(entry);
    });
    return combineVectors(rows, weights, this.variables);
  }
}

function matrixRows(matrix: SparseMatrix, variables: number) {
  if (!(matrix instanceof SparseMatrix)) throw new InputError("The transform's matrix must be a SparseMatrix.");
  if (matrix.columns !== variables) {
    throw new DimensionError(`The transform has ${matrix.columns} columns, but there are ${variables} variables.`);
  }
  const { columnStarts, rowIndices, values } = matrix.transpose();
  readNumbers("The transform's matrix", values, values.length, 0);
  return Array.from({ length: matrix.rows }, (_, i) => ({
    indices: rowIndices.subarray(columnStarts[i], columnStarts[i + 1]),
    values: values.subarray(columnStarts[i], columnStarts[i + 1]),
  }));
}

function unitRows(indices: ArrayLike<number> | undefined, variables: number) {
  const one = Float64Array.of(1);
  return Array.from({ length: indices?.length ?? variables }, (_, k) => {
    const index = indices ? indices[k] : k;
    if (!Number.isInteger(index) || index < 0 || index >= variables) {
      throw new DimensionError(`The transform picks the variable ${index}, but there are ${variables}.`);
    }
    return { indices: Int32Array.of(index), values: one };
  });
}
