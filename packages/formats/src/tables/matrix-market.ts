import { ComplexMatrix, DenseMatrix, SparseMatrix, SymmetricMatrix } from "@minorant/matrix";
import { toMatrix } from "../assemble.js";
import { UnsupportedError } from "../input/errors.js";
import type { ReadOptions, Source } from "../input/options.js";
import { Scanner } from "../input/scanner.js";
import { joinText } from "../output/text.js";
import { type MarketEntries, parseMarketEntries } from "./market-entries.js";

/**
 * Reads a Matrix Market file: a real one in coordinates as a sparse matrix, a real array as a dense one, and a complex
 * one of either layout as a complex matrix. Both triangles of a symmetric matrix are filled. Repeated entries add up.
 */
export function readMatrixMarket(source: Source, options?: ReadOptions): SparseMatrix | DenseMatrix | ComplexMatrix {
  const scanner = new Scanner(source, options);
  const file = parseMarketEntries(scanner);
  const { layout, field, rows, columns, entries, imaginary } = file;
  if (file.symmetry !== "general") mirror(scanner, file);
  if (layout === "coordinate" && field !== "complex") {
    entries.sumRepeats();
    return toMatrix(entries, rows, columns);
  }
  scanner.claim(rows * columns, "entries", "entries");
  const part = (values: ArrayLike<number>) => {
    const matrix = new DenseMatrix(rows, columns);
    for (let k = 0; k < entries.count; k++) matrix.data[entries.rows[k] + rows * entries.columns[k]] += values[k];
    return matrix;
  };
  return field === "complex" ? new ComplexMatrix(part(entries.values), part(imaginary)) : part(entries.values);
}

function mirror(scanner: Scanner, { symmetry, field, entries, imaginary }: MarketEntries): void {
  const { count, rows, columns, values, positions } = entries;
  const realSign = symmetry === "skew-symmetric" ? -1 : 1;
  const imaginarySign = symmetry === "symmetric" ? 1 : -1;
  let side = 0;
  for (let k = 0; k < count; k++) {
    if (rows[k] === columns[k]) {
      if ((realSign < 0 && values[k] !== 0) || (imaginarySign < 0 && imaginary[k])) {
        scanner.fail(`A ${symmetry} matrix cannot have this entry on its diagonal.`, positions[k]);
      }
      continue;
    }
    side ||= rows[k] - columns[k];
    if (side * (rows[k] - columns[k]) < 0) scanner.fail(`A ${symmetry} matrix lists only one triangle.`, positions[k]);
    entries.add(columns[k], rows[k], realSign * values[k]);
    if (field === "complex") imaginary.push(imaginarySign * imaginary[k]);
  }
}

/** Writes a sparse matrix in coordinates, and any other as an array. */
export function writeMatrixMarket(matrix: SparseMatrix | DenseMatrix | SymmetricMatrix | ComplexMatrix): string {
  return joinText(matrix instanceof SparseMatrix ? coordinateLines(matrix) : arrayLines(matrix));
}

function coordinateLines(matrix: SparseMatrix): string[] {
  const lines = [
    "%%MatrixMarket matrix coordinate real general",
    `${matrix.rows} ${matrix.columns} ${matrix.nonzeros}`,
  ];
  matrix.forEach((value, i, j) => {
    lines.push(`${i + 1} ${j + 1} ${finite(value)}`);
  });
  return lines;
}

function* arrayLines(matrix: DenseMatrix | SymmetricMatrix | ComplexMatrix): Generator<string> {
  const isSymmetric = matrix instanceof SymmetricMatrix;
  const [rows, columns] = isSymmetric ? [matrix.order, matrix.order] : [matrix.rows, matrix.columns];
  const parts = matrix instanceof ComplexMatrix ? [matrix.real, matrix.imaginary] : [matrix];
  yield `%%MatrixMarket matrix array ${parts.length > 1 ? "complex" : "real"} ${isSymmetric ? "symmetric" : "general"}`;
  yield `${rows} ${columns}`;
  for (let j = 0; j < columns; j++) {
    for (let i = isSymmetric ? j : 0; i < rows; i++) yield parts.map((part) => finite(part.get(i, j))).join(" ");
  }
}

function finite(value: number): number {
  if (Number.isFinite(value)) return value;
  throw new UnsupportedError(`The Matrix Market format cannot hold ${value}.`);
}
