import { requireSameShape } from "./checks.js";
import { DenseMatrix } from "./dense-matrix.js";

export interface Complex {
  readonly real: number;
  readonly imaginary: number;
}

/** A complex matrix, as two real ones. A complex vector is a matrix with one column. */
export class ComplexMatrix {
  /** Wraps the parts without copying them. The imaginary part is zero by default. */
  constructor(
    readonly real: DenseMatrix,
    readonly imaginary: DenseMatrix = new DenseMatrix(real.rows, real.columns),
  ) {
    requireSameShape(real, imaginary);
  }

  static zeros(rows: number, columns: number): ComplexMatrix {
    return new ComplexMatrix(new DenseMatrix(rows, columns));
  }

  static fromFunction(rows: number, columns: number, entry: (row: number, column: number) => Complex): ComplexMatrix {
    const matrix = ComplexMatrix.zeros(rows, columns);
    for (let j = 0; j < columns; j++) for (let i = 0; i < rows; i++) matrix.set(i, j, entry(i, j));
    return matrix;
  }

  /** One column. */
  static fromVector(entries: readonly Complex[]): ComplexMatrix {
    return ComplexMatrix.fromFunction(entries.length, 1, (i) => entries[i]);
  }

  get rows(): number {
    return this.real.rows;
  }

  get columns(): number {
    return this.real.columns;
  }

  get(row: number, column: number): Complex {
    return { real: this.real.get(row, column), imaginary: this.imaginary.get(row, column) };
  }

  set(row: number, column: number, value: Complex): void {
    this.real.set(row, column, value.real);
    this.imaginary.set(row, column, value.imaginary);
  }

  /** A view of the transpose, not conjugated. */
  transpose(): ComplexMatrix {
    return this.mapParts((part) => part.transpose());
  }

  /** A view, as in `DenseMatrix`. */
  submatrix(firstRow: number, firstColumn: number, rows: number, columns: number): ComplexMatrix {
    return this.mapParts((part) => part.submatrix(firstRow, firstColumn, rows, columns));
  }

  /** A view of one row. */
  row(index: number): ComplexMatrix {
    return this.mapParts((part) => part.row(index));
  }

  /** A view of one column. */
  column(index: number): ComplexMatrix {
    return this.mapParts((part) => part.column(index));
  }

  /** A view, as in `DenseMatrix`. */
  diagonal(shift = 0): ComplexMatrix {
    return this.mapParts((part) => part.diagonal(shift));
  }

  /** A contiguous copy. */
  clone(): ComplexMatrix {
    return this.mapParts((part) => part.clone());
  }

  /** A conjugated copy. */
  conjugate(): ComplexMatrix {
    const copy = this.clone();
    const { data } = copy.imaginary;
    for (let i = 0; i < data.length; i++) data[i] = 0 - data[i];
    return copy;
  }

  /** A copy of the conjugate transpose. */
  adjoint(): ComplexMatrix {
    return this.transpose().conjugate();
  }

  /** The moduli of the entries. */
  modulus(): DenseMatrix {
    const { real, imaginary } = this;
    return DenseMatrix.fromFunction(real.rows, real.columns, (i, j) => Math.hypot(real.get(i, j), imaginary.get(i, j)));
  }

  /** Applies a real-linear operation to both parts: `z.mapParts((part) => pickLines(part, { rows }))`. */
  mapParts(operation: (part: DenseMatrix) => DenseMatrix): ComplexMatrix {
    return new ComplexMatrix(operation(this.real), operation(this.imaginary));
  }
}
