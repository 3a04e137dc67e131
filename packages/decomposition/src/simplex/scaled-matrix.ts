import { SparseMatrix } from "@minorant/matrix";

/** R·A·C for diagonal matrices of powers of two, which round nothing. */
export interface ScaledMatrix {
  readonly byColumns: SparseMatrix;
  readonly byRows: SparseMatrix;
  /** For each column and then each row's slack: the original value of one scaled unit. */
  readonly units: Float64Array;
  /** The results of `rowStartsFrom`. */
  readonly rowStarts: Map<number, Int32Array>;
}

/** An entry below this share of its line's largest is likely to be noise, and must not set the line's scale. */
const SMALLEST_SHARE = 1e-6;
const PASSES = 2;

const known = new WeakMap<SparseMatrix, ScaledMatrix>();

/** Brings the entries of each row and column near 1. Blocks that share a matrix share the result. */
export function scaledMatrix(matrix: SparseMatrix): ScaledMatrix {
  const scaled = known.get(matrix) ?? scale(matrix);
  known.set(matrix, scaled);
  return scaled;
}

function scale(matrix: SparseMatrix): ScaledMatrix {
  const { rows, columns, columnStarts, rowIndices } = matrix;
  const byRows = matrix.transpose();
  const rowFactors = new Float64Array(rows).fill(1);
  const columnFactors = new Float64Array(columns).fill(1);
  for (let pass = 0; pass < PASSES; pass++) {
    balance(byRows, columnFactors, rowFactors);
    balance(matrix, rowFactors, columnFactors);
  }
  const byColumns = new SparseMatrix(rows, columns, columnStarts, rowIndices, matrix.values.slice());
  multiply(byColumns, rowFactors, columnFactors);
  multiply(byRows, columnFactors, rowFactors);
  const units = new Float64Array(columns + rows);
  units.set(columnFactors);
  for (let i = 0; i < rows; i++) units[columns + i] = 1 / rowFactors[i];
  return { byColumns, byRows, units, rowStarts: new Map([[0, byRows.columnStarts]]) };
}

/** For each row, the place in `byRows` of its first entry in column `first` or a later one. */
export function rowStartsFrom({ byRows, rowStarts }: ScaledMatrix, first: number): Int32Array {
  const { columns: rows, columnStarts, rowIndices } = byRows;
  const starts =
    rowStarts.get(first) ??
    columnStarts.slice(0, rows).map((start, i) => {
      let k = start;
      while (k < columnStarts[i + 1] && rowIndices[k] < first) k++;
      return k;
    });
  rowStarts.set(first, starts);
  return starts;
}

/** Divides each column by the geometric mean of its largest and its smallest entry. */
function balance(matrix: SparseMatrix, rowFactors: Float64Array, columnFactors: Float64Array): void {
  const { columns, columnStarts, rowIndices, values } = matrix;
  for (let j = 0; j < columns; j++) {
    let largest = 0;
    let smallest = Infinity;
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
      const size = Math.abs(values[k]) * rowFactors[rowIndices[k]];
      if (size > largest) largest = size;
      if (size > 0 && size < smallest) smallest = size;
    }
    if (largest === 0) continue;
    const mean = Math.sqrt(largest * Math.max(smallest, SMALLEST_SHARE * largest));
    columnFactors[j] = 2 ** -Math.round(Math.log2(mean));
  }
}

function multiply(matrix: SparseMatrix, rowFactors: Float64Array, columnFactors: Float64Array): void {
  const { columns, columnStarts, rowIndices, values } = matrix;
  for (let j = 0; j < columns; j++) {
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
      values[k] *= rowFactors[rowIndices[k]] * columnFactors[j];
    }
  }
}
