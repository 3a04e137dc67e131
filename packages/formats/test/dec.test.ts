import { Random } from "@minorant/matrix";
import { createPartition, createProblem, LINKING, NO_BLOCK } from "@minorant/problem";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readDec, readLp, writeDec } from "../src/index.js";

const problem = readLp(`Minimize
 a + b + c + d + s + t
Subject To
 left: a + b + s <= 1
 right: c + d + s <= 1
 also: c - d <= 0
 both: a + c + t >= 1
End`);

describe(".dec", () => {
  test.each([
    "PRESOLVED\n0\nNBLOCKS\n2\nBLOCK 1\nleft\nBLOCK 2\nright\nalso\nMASTERCONSS\nboth\n",
    "\\ from 0, and no master\r\nNBLOCKS 2\r\nBLOCK 1\r\n right also \\ two\r\nBLOCK 0\r\nleft",
    "consdefaultmaster\n0\nblockconss 1\nleft\nblockconss 2\nright\nLINKINGVARS\ns\nMASTERVARS\nt",
  ])("reads %j", (text) => {
    const { rows, variables } = readDec(text, problem);
    expect([[...rows], [...variables]]).toEqual([
      [0, 1, 1, LINKING],
      [0, 0, 1, 1, LINKING, NO_BLOCK],
    ]);
  });

  test.each([
    ["NBLOCKS\n1\nBLOCK 1\nmiddle", 'a.dec, line 4: Unknown row "middle"'],
    ["BLOCK 1\nleft\nMASTERCONSS\nleft", 'a.dec, line 4: The row "left" is in BLOCK 1 and in MASTERCONSS.'],
    ["NBLOCKS\n3\nBLOCK 1\nleft", "a.dec, line 1: NBLOCKS is 3, but the file lists 1."],
    ["BLOCK 1\nleft\nLINKINGVARS\nu", 'a.dec, line 4: Unknown column "u"'],
    ["BLOCK one", "a.dec, line 1: Expected the number of the block"],
    ["left", "a.dec, line 1: Expected NBLOCKS"],
    ["", "The file has no block with a row."],
  ])("refuses %j", (text, message) => {
    expect(() => readDec(text, problem, { name: "a.dec" })).toThrow(message);
  });

  test("what is written is read back, with cones and with any names", () => {
    const awkward = fc.constantFrom("r", "two words", "BLOCK", "block", "\\x", "", "#1", "1", "é", "a\nb", "row:2");
    const returns = fc.property(fc.nat(), fc.array(awkward, { minLength: 6, maxLength: 6 }), (seed, names) => {
      const random = new Random(seed);
      const model = createProblem({
        costs: new Float64Array(9),
        rows: { matrix: random.sparseMatrix(6, 9, 0.25), upper: 1, names },
        conic: { matrix: random.sparseMatrix(2, 9, 0.2), cones: [{ kind: "secondOrder", dimension: 2 }] },
      });
      const blocks = [{ rows: [0, 3] }, { rows: [4], cones: [0] }, { rows: [2] }];
      const partition = createPartition(model, { blocks, linkingVariables: [random.integer(9)] });
      expect(readDec(writeDec(model, partition), model)).toMatchObject(partition);
    });
    fc.assert(returns, { seed: 1, numRuns: 100 });
  });
});
