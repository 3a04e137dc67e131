import { ComplexMatrix, DenseMatrix, SparseMatrix } from "@minorant/matrix";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readComplexTable, readMatrixMarket, readTable, writeMatrixMarket, writeTable } from "../src/index.js";

function rowsOf(matrix: DenseMatrix | SparseMatrix | ComplexMatrix): unknown {
  if (matrix instanceof ComplexMatrix) return [rowsOf(matrix.real), rowsOf(matrix.imaginary)];
  return (matrix instanceof SparseMatrix ? matrix.toDense() : matrix)
    .toRows()
    .map((row) => row.map((value) => value + 0));
}

const matrices = (options: fc.DoubleConstraints) =>
  fc.tuple(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 4 })).chain(([rows, columns]) => {
    const part = fc
      .float64Array({ ...options, minLength: rows * columns, maxLength: rows * columns })
      .map((data) => new DenseMatrix(rows, columns, data));
    return fc.tuple(part, part).map(([real, imaginary]) => new ComplexMatrix(real, imaginary));
  });

describe("Matrix Market", () => {
  test.each([
    [
      "coordinate integer general\n2 3 3\n1 3 4\n2 1 5\n1 3 1",
      [
        [0, 0, 5],
        [5, 0, 0],
      ],
    ],
    [
      "coordinate pattern symmetric\n2 2 2\n1 1\n2 1",
      [
        [1, 1],
        [1, 0],
      ],
    ],
    [
      "coordinate real skew-symmetric\n2 2 1\n2 1 3",
      [
        [0, -3],
        [3, 0],
      ],
    ],
    [
      "array real general\n2 2\n1\n2\n3\n4",
      [
        [1, 3],
        [2, 4],
      ],
    ],
    [
      "ARRAY REAL SYMMETRIC\n2 2\n1\n2\n3",
      [
        [1, 2],
        [2, 3],
      ],
    ],
    [
      "array real skew-symmetric\n2 2\n7",
      [
        [0, -7],
        [7, 0],
      ],
    ],
    [
      "coordinate complex hermitian\n2 2 2\n1 1 1 0\n2 1 2 3",
      [
        [
          [1, 2],
          [2, 0],
        ],
        [
          [0, -3],
          [3, 0],
        ],
      ],
    ],
  ])("%j", (text, expected) => {
    expect(rowsOf(readMatrixMarket(`%%MatrixMarket matrix ${text}`))).toEqual(expected);
  });

  test("what is written is read back", () => {
    const property = fc.property(matrices({ noNaN: true, noDefaultInfinity: true }), (complex) => {
      for (const matrix of [complex, complex.real.transpose(), SparseMatrix.fromDense(complex.real)]) {
        const copy = readMatrixMarket(writeMatrixMarket(matrix));
        expect([copy.constructor, rowsOf(copy)]).toEqual([matrix.constructor, rowsOf(matrix)]);
      }
    });
    fc.assert(property, { seed: 6 });
  });

  test.each([
    ["coordinate real general\n2 2 2\n1 1 1", /cut short/],
    ["coordinate real general\n2 2 1\n1 1 1\n2 2 1", /line 4: Expected the end of the file/],
    ["coordinate real symmetric\n2 2 2\n2 1 1\n1 2 1", /only one triangle/],
    ["coordinate real odd\n1 1 0", /in the banner/],
  ])("%j is refused", (text, message) => {
    expect(() => readMatrixMarket(`%%MatrixMarket matrix ${text}`)).toThrow(message);
  });
});

describe("tables", () => {
  test.each([
    "1 2.5\n-3 40",
    "# note\n1,2.5 \n\n-3, 4e1\n",
    "1\t2.5 % note\n-3\t4D1",
    "Results\nleft;right\n1;2,5\n\u22123;40",
    "| 1 | 2.5 |\n| -3 | 40 |",
    "[[1, 2.5], [-3, 40]]",
    "[[ 1.\n   2.5]\n [-3.  40. ]]",
    "[1 2.5; -3 40]",
    "[1, 2.5\n -3, 40]",
    "{{1, 2.5},\n {-3, 40}}",
    "(1 2.5)\n(-3 40)",
  ])("%j", (text) => {
    expect(rowsOf(readTable(text))).toEqual([
      [1, 2.5],
      [-3, 40],
    ]);
  });

  test.each([
    "1+2i -i\n3 1e1-4.5i",
    "(1,2),(0,-1)\n(3, 0),(10,-4.5)",
    "[1 + 2i -1i; 3 10 - 4.5i]",
    "[[ 1.+2.j  0.-1.j]\n [ 3.+0.j 10. -4.5j]]",
    " (1+2j) (0-1j)\n (3+0j) (10-4.5j)",
  ])("complex %j", (text) => {
    expect(rowsOf(readComplexTable(text))).toEqual([
      [
        [1, 0],
        [3, 10],
      ],
      [
        [2, -1],
        [0, -4.5],
      ],
    ]);
  });

  test("what is written is read back, with every separator", () => {
    const property = fc.property(
      matrices({}),
      fc.constantFrom(" ", "\t", ",", ";", "|"),
      fc.constantFrom("sum", "pair"),
      (matrix, separator, complex) => {
        expect(rowsOf(readTable(writeTable(matrix.real, { separator })))).toEqual(rowsOf(matrix.real));
        expect(rowsOf(readComplexTable(writeTable(matrix, { separator, complex })))).toEqual(rowsOf(matrix));
      },
    );
    fc.assert(property, { seed: 8, numRuns: 200 });
  });

  test.each([
    ["1 2\n3", /line 2: The row has 1 entries/],
    ["1,,3\n4,5,6", /line 1: Expected a number/],
    ["1 2\n3 four", /line 2: Expected a number, but found "four"/],
    ["[[1, 2], [3, 4]", /cut short/],
    ["[[[1]]]", /two levels/],
    ["[1+2i]", /readComplexTable/],
    ["only words", /no numbers/],
  ])("%j is refused", (text, message) => {
    expect(() => readTable(text)).toThrow(message);
  });
});
