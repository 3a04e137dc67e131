import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readCbf, readJson, readLp, readMps, readProblem, readQplib, readSdpa } from "../src/index.js";
import { CBF, LP, MPS, plain, QPLIB, SDPA, withWarnings } from "./samples.js";

const DIET = {
  sense: "maximize",
  costs: [2, 3],
  offset: 7,
  quadratic: [
    [-2, 0],
    [0.5, -4],
  ],
  lower: [0, -Infinity],
  upper: [8, Infinity],
  integers: [0],
  rows: [
    [1, 2],
    [1.5, 0],
    [0, -1],
  ],
  rowLower: [-Infinity, 3, -4],
  rowUpper: [10, Infinity, 0],
  rowQuadratic: [[0, { "0,0": 2 }]],
};

describe("SDPA", () => {
  const expected = {
    costs: [1, 4],
    rows: [[1, 0]],
    rowLower: [1.5],
    blocks: [[2, { "-1,1,0": -3, "0,0,0": 1, "1,1,1": 1 }]],
  };

  test("a diagonal block becomes rows, and an entry may be in either triangle", () => {
    expect(plain(readSdpa(SDPA))).toMatchObject(expected);
    expect(plain(readSdpa(SDPA.replace("0 1 1 2", "0 1 2 1")))).toMatchObject(expected);
  });

  test("the dense format gives the same problem", () => {
    const dense = "2\n2\n2 -1\n{1, 4}\n{ {{0,-3},{-3,0}} {1.5} }\n{ {{1,0},{0,0}} {1} }\n{ {{0,0},{0,1}} {0} }\n";
    expect(plain(readProblem(dense))).toEqual(plain(readSdpa(SDPA)));
    expect(() => readSdpa(dense.replace("{-3,0}", "{3,0}"))).toThrow(/not symmetric/);
  });

  test("the integer variables of SCIP-SDP are not lost in comments", () => {
    expect([...readSdpa(`${SDPA}*INTEGER\n*2\n`).integers]).toEqual([1]);
  });

  test.each([
    [`${SDPA}0 1 2 1 5\n`, /line 11: The entry \(1, 2\) of block 1 in matrix 0 is given twice/],
    [`${SDPA}1 1 3 3 1\n`, /line 11: .*inside the block/],
    [`${SDPA}3 1 1 1 1\n`, /line 11: .*matrix number/],
    [`${SDPA}1 1 1 2 0,5\n`, /line 11: Expected the end of the line/],
    [SDPA.slice(0, -3), /cut short/],
    [SDPA.replace("2 1 2 2 1\n", ""), /cut short/],
    [SDPA.replace("(2, -1)", "(-2, -1)"), /line 6: Block 1 is diagonal/],
  ])("fault %# is refused", (text, message) => {
    expect(() => readSdpa(text)).toThrow(message);
  });
});

describe("MPS", () => {
  const withBounds = (lines: string) => MPS.replace(/BOUNDS.*QUADOBJ/s, `BOUNDS\n UP BND X 8\n${lines}\nQUADOBJ`);

  test("every section has its meaning, and names survive", () => {
    const problem = readMps(MPS);
    expect(plain(problem)).toMatchObject(DIET);
    expect([problem.name, problem.variableNames, problem.rows.names]).toEqual([
      "DIET",
      ["X", "Y"],
      ["LIMIT", "NEED", "MIX"],
    ]);
  });

  test("free files need no indentation, no set names and no line for the sense", () => {
    const free = MPS.replace("OBJSENSE\n", "OBJSENSE")
      .replace(/^ +/gm, "")
      .replace(/BND|RNG/g, "");
    expect(plain(readMps(free))).toMatchObject(DIET);
  });

  test("fixed files may have spaces in names", () => {
    const problem = readMps(
      MPS.replaceAll("NEED  ", "NE ED ")
        .replace("G  NEED", "G  NE ED")
        .replaceAll("X         ", "X 1       ")
        .replace("MA X 1", "MAX")
        .replaceAll("MIX 1  ", "MIX    "),
    );
    expect(plain(problem)).toMatchObject(DIET);
    expect([problem.variableNames?.[0], problem.rows.names?.[1]]).toEqual(["X 1", "NE ED"]);
  });

  test.each([
    [" LO BND Y -2", -2, Infinity, false],
    [" FX BND Y 3", 3, 3, false],
    [" MI BND Y", -Infinity, Infinity, false],
    [" UP BND Y 4\n PL BND Y", 0, Infinity, false],
    [" UP BND Y 1e30\n LO BND Y -Infinity", -Infinity, Infinity, false],
    [" BV BND Y", 0, 1, true],
    [" BV BND Y 1", 0, 1, true],
    [" LI BND Y 2", 2, Infinity, true],
    [" UI BND Y 5", 0, 5, true],
    [" UP BND Y -2\n LO BND Y 0", 0, -2, false],
  ])("the bound %j", (lines, lower, upper, isInteger) => {
    const [problem, warnings] = withWarnings((options) => readMps(withBounds(lines), options));
    expect([problem.lower[1], problem.upper[1], problem.integers.includes(1), warnings]).toEqual([
      lower,
      upper,
      isInteger,
      [],
    ]);
  });

  test("a negative upper bound alone frees the lower bound, with a warning", () => {
    const [problem, warnings] = withWarnings((options) => readMps(withBounds(" UP BND Y -2"), options));
    expect(problem.lower[1]).toBe(-Infinity);
    expect(warnings).toEqual([expect.stringMatching(/line 24: A negative upper bound.*"Y"/)]);
  });

  test("a semi-continuous variable gets a binary switch", () => {
    const { rows, rowLower, rowUpper, lower, integers } = plain(readMps(withBounds(" LO BND Y 2\n SC BND Y 5")));
    expect([rows.slice(3), rowLower[3], rowUpper[4], lower[1], integers]).toEqual([
      [
        [0, 1, -2],
        [0, 1, -5],
      ],
      0,
      0,
      0,
      [0, 2],
    ]);
  });

  test.each([
    ["LIMIT 4", 0, 6, 10],
    ["LIMIT -4", 0, 6, 10],
    ["NEED -4", 1, 3, 7],
    ["MIX 4", 2, 0, 4],
  ])("the range %s", (range, row, lower, upper) => {
    const { rows } = readMps(MPS.replace("MIX       -4", range));
    expect([rows.lower[row], rows.upper[row]]).toEqual([lower, upper]);
  });

  test("QMATRIX lists both triangles", () => {
    const full = MPS.replace("QUADOBJ", "QMATRIX\n Y X 0.5");
    expect(plain(readMps(full)).quadratic).toEqual(DIET.quadratic);
    expect(() => readMps(MPS.replace("QUADOBJ", "QMATRIX"))).toThrow(/line 27: .*no mirror image/);
    expect(() => readMps(full.replace("QMATRIX", "QUADOBJ"))).toThrow(/both triangles/);
  });

  test.each([
    [MPS.replace("NEED      1.5", "NEDD      1.5"), /line 14: Unknown row "NEDD"/],
    [MPS.replace("1.5", "1,5"), /line 14: Expected a coefficient/],
    [MPS.replace("G  NEED", "G  LIMIT"), /line 8: .*declared twice/],
    [MPS.replace("ENDATA\n", ""), /cut short/],
    [MPS.replace("ENDATA", "GENCONS\n MAX a\nENDATA"), /GENCONS is not supported/],
  ])("fault %# is refused", (text, message) => {
    expect(() => readMps(text)).toThrow(message);
  });
});

describe("LP", () => {
  const read = (body: string) => plain(readLp(`min\n x + y\nst\n${body}\nend`));

  test("the sample is the problem of the MPS sample", () => {
    expect(plain(readLp(LP))).toEqual(plain(readMps(MPS)));
  });

  test.each([
    ["x + 3 x - - y >= 6", [4, 1], 6, Infinity],
    ["c: x - 2 => 3", [1, 0], 5, Infinity],
    ["3 >= 2x+1e1y", [2, 10], -Infinity, 3],
    ["7: 5 > x + 1 > -5", [1, 0], -6, 4],
    ["end: 2 * x\n + 1.5D+1 y \\ note\n =\n -4", [2, 15], -4, -4],
    ["x =< 1e30", [1, 0], -Infinity, Infinity],
    ["c: 0 <= 4", [0, 0], -Infinity, 4],
  ])("the constraint %j", (body, row, lower, upper) => {
    expect(read(body)).toMatchObject({ rows: [row], rowLower: [lower], rowUpper: [upper] });
  });

  test("a negative upper bound leaves the lower bound at 0", () => {
    expect(read("bounds\n x <= -1\n -inf <= y <= +Infinity")).toMatchObject({
      lower: [0, -Infinity],
      upper: [-1, Infinity],
    });
  });

  test("names may hold brackets, and may start like an exponent", () => {
    const problem = readLp("Minimize\n 2e + 3d1 + x[1,2] + [ x[1,2]^2 ]/2\nBinary\n e\nEnd\n");
    expect(problem.variableNames).toEqual(["e", "d1", "x[1,2]"]);
    expect(plain(problem)).toMatchObject({ costs: [2, 3, 1], upper: [1, Infinity, Infinity], integers: [0] });
  });

  test.each([
    ["x + y >= 2 y", /line 4: .*variables go on the left/],
    ["x >= 1\nBonds\n y <= 2", /line 6: Expected a sign/],
    ["x ^ 2 <= 1", /square brackets/],
    ["2,5 x >= 1", /line 4/],
    ["x = 1 -> y >= 2", /"x" of an indicator must be binary/],
    ["c: x >= 1\nc: y >= 1", /line 5: .*declared twice/],
    ["general constraints\n g: x = MAX ( y , 1 )", /not supported/],
  ])("%j is refused", (body, message) => {
    expect(() => read(body)).toThrow(message);
  });

  test("a file without End is cut short", () => {
    expect(() => readLp(LP.replace("End", ""))).toThrow(/cut short/);
  });
});

describe("CBF", () => {
  test("every section has its meaning", () => {
    const unit = (j: number) => Array.from({ length: 7 }, (_, k) => Number(j === k));
    expect(plain(readCbf(CBF))).toMatchObject({
      costs: [2, 0, 0, 0, 1, 1, 0],
      offset: 4,
      lower: [0, ...Array(6).fill(-Infinity)],
      integers: [0],
      rows: [
        [1, 0, 0, 0, 0, 0, 3],
        [0, 0, 0, 2, 0, 0, 0],
      ],
      rowLower: [1, -Infinity],
      rowUpper: [1, 6],
      conic: [1, -1, -1, 1, 2, 3].map(unit),
      conicOffset: [0, 1, 0, 0, 0, 0],
      cones: [
        { kind: "exponential", dimension: 3 },
        { kind: "power", dimension: 3, exponents: [0.75, 0.25] },
      ],
      blocks: [
        [2, { "1,1,0": 5, "-1,0,0": -7 }],
        [2, { "4,0,0": 1, "5,1,0": 1, "6,1,1": 1 }],
      ],
    });
  });

  test.each([
    [CBF.replace("1 1 1\n4", "0 0 1\n4"), /given twice/],
    [CBF.replace("4 3 2", "5 3 2"), /a constraint, a whole number from 0 to 4/],
    [CBF.replace("EXP 3", "ONENORM 3"), /"ONENORM" is not supported/],
    [CBF.replace("@0", "@1"), /not declared/],
    [CBF.replace("0 0 0 7\n", ""), /cut short/],
  ])("fault %# is refused", (text, message) => {
    expect(() => readCbf(text)).toThrow(message);
  });
});

describe("QPLIB", () => {
  test("every part has its meaning", () => {
    const problem = readQplib(QPLIB);
    expect(problem.variableNames).toEqual(["first", "x2", "x3"]);
    expect(plain(problem)).toMatchObject({
      costs: [1, 1, 5],
      offset: 0.5,
      upper: [Infinity, 7, 1],
      integers: [1, 2],
      rows: [[1, 1, 0]],
      rowLower: [-Infinity],
      rowUpper: [9],
      rowQuadratic: [[0, { "2,2": 6 }]],
    });
  });

  test("an entry off the diagonal counts once in the library's files, and twice in GALAHAD's", () => {
    const entry = (text: string, options = {}) => readQplib(text, options).quadratic?.get(1, 0);
    expect(entry(QPLIB)).toBe(-2);
    expect(entry(QPLIB.replace("number of quadratic terms in objective", "nonzeros in lower triangle H"))).toBe(-4);
    expect(entry(QPLIB, { offDiagonal: "mirrored" })).toBe(-4);
    const [value, warnings] = withWarnings((options) => entry(QPLIB.replace(/#.*/g, ""), options));
    expect([value, warnings.length]).toEqual([-2, 1]);
  });
});

describe("JSON", () => {
  test("a file of version 1 opens", () => {
    const problem = readJson(readFileSync(new URL("fixtures/problem-1.json", import.meta.url)));
    expect(plain(problem)).toMatchObject({ ...DIET, conicOffset: [5, 0], blocks: [[2, { "-1,1,0": 3, "0,0,0": 1 }]] });
  });

  test("a file that a person writes may leave parts out and list a matrix by rows", () => {
    const text = '{"formatVersion": 1, "costs": [1, 2], "lower": 0, "rows": {"matrix": [[1, 1]], "lower": [3]}}';
    expect(plain(readJson(text))).toMatchObject({ lower: [0, 0], rows: [[1, 1]], rowLower: [3], rowUpper: [Infinity] });
  });

  test.each([
    ['{"formatVersion": 3, "costs": []}', /"formatVersion" must be 1/],
    ['{"formatVersion": 1, "costs": [1],\n"uper": [2]}', /line 2: Unknown key "uper"/],
    ['{"formatVersion": 1,\n"costs": [1, "2"]}', /line 2: "costs" must be a list of numbers/],
    ['{"formatVersion": 1, "costs": [1], "lower": [1, 2]}', /1 lower bounds/],
    ['{"formatVersion": 1,\n"costs": [1,]}', /line 2: Expected a JSON value/],
    ['{"formatVersion": 1, "costs": [1', /cut short/],
  ])("%j is refused", (text, message) => {
    expect(() => readJson(text)).toThrow(message);
  });
});
