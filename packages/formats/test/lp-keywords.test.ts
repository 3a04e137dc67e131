import { expect, test } from "vitest";
import { readLp } from "../src/index.js";

function read(rest: string, warnings: string[] = []) {
  return readLp(`Maximize\nOBJ: a + bin + max + end + z\nSubject To\n_C1: a + z <= 9\n${rest}`, {
    onWarning: (warning) => warnings.push(warning),
  });
}

test("variables that are named like headings stay variables, in the layout of PuLP", () => {
  const problem = read("Bounds\n bin free\nGenerals\na\nbin\nmax\nend\nz\nEnd\n");
  expect([...problem.integers]).toEqual([0, 1, 2, 3, 4]);
  expect([[...problem.lower], problem.upper[4]]).toEqual([[0, -Infinity, 0, 0, 0], Infinity]);
});

test("a word that is written like the heading above it is a heading, with a warning", () => {
  const warnings: string[] = [];
  const problem = read("gen\n a\nbin\n z\nend\n", warnings);
  expect([[...problem.integers], problem.upper[4]]).toEqual([[0, 4], 1]);
  expect(warnings).toEqual([expect.stringMatching(/"bin" is read as a heading/)]);
});
