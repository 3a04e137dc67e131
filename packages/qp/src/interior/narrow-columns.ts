import { multiply, type SparseVector, type Vector } from "@minorant/linalg";
import { DenseMatrix } from "@minorant/matrix";

/** Columns are narrow if together they touch at most this share of the variables. */
const NARROW_SHARE = 0.5;

/** The columns of one block, as a dense matrix over the few variables that they touch. */
export class NarrowColumns {
  readonly rows: number;
  private matrix: DenseMatrix | undefined;

  /** `places` gives the row of each variable, and `start` is the first column's place among those of all blocks. */
  private constructor(
    private readonly columns: readonly SparseVector[],
    private readonly places: ReadonlyMap<number, number>,
    private readonly start: number,
  ) {
    this.rows = places.size;
  }

  static of(columns: readonly Vector[], start: number, variables: number): NarrowColumns | undefined {
    const places = new Map<number, number>();
    for (const column of columns) {
      if (column instanceof Float64Array) return undefined;
      for (const i of column.indices) if (!places.has(i)) places.set(i, places.size);
      if (places.size > NARROW_SHARE * variables) return undefined;
    }
    return new NarrowColumns(columns as readonly SparseVector[], places, start);
  }

  /** The combinations, by the columns of `coordinates`, of the columns from `first` on. */
  combine(first: number, coordinates: DenseMatrix): DenseMatrix {
    this.matrix ??= this.gather();
    return multiply(this.matrix.submatrix(0, first - this.start, this.rows, coordinates.rows), coordinates);
  }

  /** Adds a matrix over the touched variables to one over all. */
  scatter(local: DenseMatrix, { data, rows }: DenseMatrix): void {
    const variables = [...this.places.keys()];
    let at = 0;
    for (const j of variables) for (const i of variables) data[i + rows * j] += local.data[at++];
  }

  private gather(): DenseMatrix {
    const matrix = new DenseMatrix(this.rows, this.columns.length);
    this.columns.forEach(({ indices, values }, j) => {
      for (let k = 0; k < indices.length; k++) matrix.set(this.places.get(indices[k]) as number, j, values[k]);
    });
    return matrix;
  }
}
