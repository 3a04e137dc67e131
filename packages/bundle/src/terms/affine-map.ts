import { DimensionError, InputError } from "@minorant/core";
import { addVector, type SparseVector, type Vector, vectorDot } from "@minorant/linalg";
import { type IndexChange, type MatrixLike, type Numbers, readMatrix, readNumbers } from "@minorant/modifications";
import { columnsOf, type ModelBlock } from "@minorant/qp";
import { combineVectors, forEachEntry } from "../models/cuts.js";

/** A function's arguments are matrix · y + offset, or the variables at `indices` plus offset, or y + offset. */
export interface Transform {
  readonly matrix?: MatrixLike;
  readonly indices?: ArrayLike<number>;
  readonly offset?: Numbers;
}

/** A function that has fewer arguments than this share of the variables gains more from sparse columns than from products. */
const NARROW = 1 / 3;
/** What an entry of the matrix adds to the `work` of an operator. */
const WORK_PER_ENTRY = 20;

/** The rows of a matrix, one after the other. */
interface Rows {
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

/** y ↦ Ay + b, by rows, so that its size does not depend on the number of variables. */
export class AffineMap {
  /** The number of arguments. */
  readonly dimension: number;
  private readonly pulled = new WeakMap<Vector, Vector>();

  /** `matrix` is a list of distinct variables where A only picks those. `offset` is absent where b is zero. */
  private constructor(
    private readonly variables: number,
    private readonly matrix: Rows | Int32Array,
    readonly offset: Float64Array | undefined,
  ) {
    this.dimension = matrix instanceof Int32Array ? matrix.length : matrix.starts.length - 1;
  }

  static from({ matrix, indices, offset }: Transform, variables: number): AffineMap {
    if (matrix && indices) throw new InputError("A transform has a matrix or indices, but not both.");
    const rows = matrix ? matrixRows(matrix, variables) : unitRows(readIndices(indices, variables));
    const shift =
      offset === undefined ? offset : readNumbers("The transform's offset", offset, rows.starts.length - 1, 0);
    return new AffineMap(variables, simplest(rows), shift);
  }

  /** The variables that are the arguments, if A only picks some. */
  get picked(): Int32Array | undefined {
    return this.matrix instanceof Int32Array ? this.matrix : undefined;
  }

  apply(y: Float64Array): Float64Array {
    const z = this.times(y);
    if (this.offset) addVector(1, this.offset, z);
    return z;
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
    if (!operator) return { ...block, columns: pull(block.columns) };
    if (this.dimension < NARROW * this.variables)
      return { ...block, operator: undefined, columns: pull(columnsOf(block)) };
    const entries = this.matrix instanceof Int32Array ? this.matrix : this.matrix.indices;
    return {
      ...block,
      columns: pull(block.columns),
      operator: {
        work: operator.work + WORK_PER_ENTRY * entries.length,
        addTimes: (x, into) => {
          const g = new Float64Array(this.dimension);
          operator.addTimes(x, g);
          this.addPulledBack(1, g, into);
        },
        transposedTimes: (d) => operator.transposedTimes(this.times(d)),
        columns: () => pull(operator.columns()),
      },
    };
  }

  /** into += weight · A'g. Returns weight · b'g. */
  addPulledBack(weight: number, g: Vector, into: Float64Array): number {
    const { matrix } = this;
    const listed = g instanceof Float64Array ? undefined : g.indices;
    const entries = g instanceof Float64Array ? g : g.values;
    for (let k = 0; k < entries.length; k++) {
      const i = listed ? listed[k] : k;
      const entry = weight * entries[k];
      if (matrix instanceof Int32Array) into[matrix[i]] += entry;
      else if (entry !== 0) {
        const { starts, indices, values } = matrix;
        for (let at = starts[i]; at < starts[i + 1]; at++) into[indices[at]] += entry * values[at];
      }
    }
    return this.offset ? weight * vectorDot(g, this.offset) : 0;
  }

  /** The same map on renumbered variables. It ignores appended ones, and reads deleted ones as 0. */
  follow(change: IndexChange, oldToNew: Int32Array): AffineMap {
    const old = this.matrix instanceof Int32Array ? unitRows(this.matrix) : this.matrix;
    const stays = (_: number, at: number) => oldToNew[old.indices[at]] >= 0;
    const starts = new Int32Array(old.starts.length);
    for (let i = 0; i < this.dimension; i++) {
      starts[i + 1] = starts[i];
      for (let at = old.starts[i]; at < old.starts[i + 1]; at++) if (stays(i, at)) starts[i + 1]++;
    }
    const indices = old.indices.filter(stays).map((i) => oldToNew[i]);
    return new AffineMap(change.newCount, simplest({ starts, indices, values: old.values.filter(stays) }), this.offset);
  }

  private times(y: Float64Array): Float64Array {
    const { matrix } = this;
    const z = new Float64Array(this.dimension);
    if (matrix instanceof Int32Array) {
      for (let i = 0; i < z.length; i++) z[i] = y[matrix[i]];
      return z;
    }
    const { starts, indices, values } = matrix;
    for (let i = 0; i < z.length; i++) {
      for (let at = starts[i]; at < starts[i + 1]; at++) z[i] += values[at] * y[indices[at]];
    }
    return z;
  }

  private transposeTimes(g: Vector): Vector {
    const { matrix } = this;
    if (matrix instanceof Int32Array) {
      if (g instanceof Float64Array) return { indices: matrix, values: g };
      const indices = new Int32Array(g.indices.length);
      for (let k = 0; k < indices.length; k++) indices[k] = matrix[g.indices[k]];
      return { indices, values: g.values };
    }
    const rows: SparseVector[] = [];
    const weights: number[] = [];
    forEachEntry(g, (i, entry) => {
      if (entry === 0) return;
      const [start, end] = [matrix.starts[i], matrix.starts[i + 1]];
      rows.push({ indices: matrix.indices.subarray(start, end), values: matrix.values.subarray(start, end) });
      weights.push(entry);
    });
    return combineVectors(rows, weights, this.variables);
  }
}

function simplest(rows: Rows): Rows | Int32Array {
  const { starts, indices, values } = rows;
  const isUnit = starts.every((start, i) => start === i) && values.every((value) => value === 1);
  return isUnit && new Set(indices).size === indices.length ? indices : rows;
}

function matrixRows(given: MatrixLike, variables: number): Rows {
  const matrix = readMatrix("The transform's matrix", given, variables);
  const { columnStarts, rowIndices, values } = matrix.transpose();
  return { starts: columnStarts, indices: rowIndices, values };
}

function unitRows(indices: Int32Array): Rows {
  const starts = new Int32Array(indices.length + 1).map((_, i) => i);
  return { starts, indices, values: new Float64Array(indices.length).fill(1) };
}

function readIndices(indices: ArrayLike<number> | undefined, variables: number): Int32Array {
  return new Int32Array(indices?.length ?? variables).map((_, k) => {
    const index = indices ? indices[k] : k;
    if (Number.isInteger(index) && index >= 0 && index < variables) return index;
    throw new DimensionError(`The transform picks the variable ${index}, but there are ${variables}.`);
  });
}
