import { readFileSync } from "node:fs";
import { createProblem } from "@minorant/problem";
import loadHighs from "highs";
import { describe, expect, test } from "vitest";
import {
  readGraph,
  readJson,
  readLp,
  readMps,
  readProblem,
  UnsupportedError,
  writeJson,
  writeProblem,
} from "../src/index.js";
import { CONES_MPS, LOGIC_LP, LOGIC_MPS, LOOSE_LP, PLAIN_SDPA, XPRESS } from "./dialects.js";
import { LP, MPS, plain, withWarnings } from "./samples.js";

const read = (text: string) => withWarnings((options) => plain(readProblem(text, options)));
const warning = (pattern: RegExp) => [expect.stringMatching(pattern)];

describe("MPS as other programs write it", () => {
  test("the starred names of Xpress are data, and an indented comment is not", () => {
    expect(read(XPRESS)).toMatchObject([{ costs: [2], offset: 1, rowLower: [4], rowUpper: [7] }, []]);
    expect(read(XPRESS.replaceAll("oats", "*oat"))).toMatchObject([
      { costs: [2] },
      warning(/"\*oat" is read as a name/),
    ]);
    expect(read(XPRESS.replace("    *RNG*", "*RNG*"))).toMatchObject([{ rowUpper: [Infinity] }, warning(/indent it/)]);
    expect(() => read(XPRESS.replace("need      4", "nede      4"))).toThrow(/line 10: Unknown row "nede"/);
  });

  test("PuLP's comment gives the sense, unless a section does", () => {
    expect(readProblem(`*SENSE:Maximize\n${XPRESS}`).sense).toBe("maximize");
    expect(readProblem(`*SENSE:Minimize\n${MPS}`).sense).toBe("maximize");
  });

  test("a blank name field repeats the name above", () => {
    const blank = XPRESS.replace("    oats      need", "              need").replace(
      "*RHS*     *OBJ*",
      "          *OBJ*",
    );
    expect(read(blank)).toEqual(read(XPRESS));
    expect(() => read(XPRESS.replace("    oats      need", " need"))).toThrow(/line 7/);
  });

  test("repeated entries add up, and repeated zeros are no cause for a warning", () => {
    const repeated = (value: number) => read(XPRESS.replace("RHS\n", ` oats need ${value} *OBJ* ${value}\nRHS\n`));
    expect(repeated(0)).toEqual(read(XPRESS));
    expect(repeated(3)).toMatchObject([{ costs: [5], rows: [[4]] }, warning(/line 9: .*added up/)]);
  });

  test("a bound or a quadratic term may bring in a column", () => {
    expect(read(XPRESS.replace("ENDATA", "BOUNDS\n UP b w 5\n FR b v\nQUADOBJ\n u u 2\nENDATA"))).toMatchObject([
      { costs: [2, 0, 0, 0], lower: [0, 0, -Infinity, 0], upper: [Infinity, 5, Infinity, Infinity] },
      warning(/line 15: COLUMNS does not declare "w"/),
    ]);
  });

  test("a quadratic objective after ENDATA is read, and other text there is pointed out", () => {
    expect(read(`${XPRESS}NAME feed\nQUADOBJ\n oats oats 6\nENDATA\n`)).toMatchObject([{ quadratic: [[6]] }, []]);
    expect(read(`${XPRESS}* fine\nIMPORTANCES\n`)[1]).toEqual(warning(/line 16: The text after ENDATA/));
  });

  test("MOSEK's cones are read and written", () => {
    const problem = readMps(CONES_MPS);
    expect(plain(problem)).toMatchObject({
      conic: [0, 1, 2, 0, 1].map((j) => [0, 1, 2].map((k) => Number(j === k))),
      cones: [
        { kind: "secondOrder", dimension: 2 },
        { kind: "power", dimension: 3, exponents: [0.25, 0.75] },
      ],
    });
    expect(plain(readMps(writeProblem(problem, "mps")))).toEqual(plain(problem));
    expect(() => readMps(CONES_MPS.replace("QUAD", "PEXP"))).toThrow(/line 8: The cone needs 3 members/);
  });
});

describe("sets and indicators", () => {
  const LOGIC = {
    sets: [{ type: 2, name: "pair", variables: Int32Array.of(0, 1) }],
    indicators: [{ row: 1, variable: 2, value: 0 }],
  };

  test("MPS and LP give the same problem", () => {
    for (const text of [LOGIC_MPS, LOGIC_LP]) {
      expect(readProblem(text)).toMatchObject(LOGIC);
      expect(read(text)).toMatchObject([
        {
          rows: [
            [1, 1, 0],
            [1, 0, 0],
            [1, 0, 0],
          ],
          rowUpper: [9, 3, 8],
          integers: [2],
        },
        [],
      ]);
    }
  });

  test.each([
    "SOS\n S2 pair\n x 1\n y 2",
    "SOS\n S2 SOS pair 5\n pair y 2\n pair x 1",
    "SOS\n S2 pair\n y:2\n x:1",
    "SOS\n S2 pair\n x\n y",
    "SETS\n S2 pair\n S1 unused\n pair y 2 x 1",
  ])("the section %j", (section) => {
    expect(readMps(LOGIC_MPS.replace(/SOS.*(?=\nINDICATORS)/s, section))).toMatchObject(LOGIC);
  });

  test("markers in COLUMNS make a set", () => {
    const text = LOGIC_MPS.replace(/SOS.*(?=INDICATORS)/s, "")
      .replace(" x obj", " S2 pair 'MARKER' 'SOSORG'\n x obj")
      .replace(" b obj", " pair 'MARKER' 'SOSEND'\n b obj");
    expect(readMps(text)).toMatchObject(LOGIC);
  });

  test.each(["mps", "lp", "json"] as const)("the %s writer keeps them, also on a range", (format) => {
    const given = readLp(LOGIC_LP.replace("x <= 3", "1 <= x <= 3"));
    const back = readProblem(writeProblem(given, format, { fixed: true }));
    expect(back).toMatchObject(LOGIC);
    expect(plain(back)).toEqual(plain(given));
  });

  test.each(["cbf", "sdpa"] as const)("the %s writer refuses them", (format) => {
    const write = () => writeProblem(readLp(LOGIC_LP), format);
    expect(write).toThrow(UnsupportedError);
    expect(write).toThrow(/special ordered sets or indicators/);
  });

  test("only a JSON problem that has them is of version 2", () => {
    expect(readJson(readFileSync(new URL("fixtures/problem-2.json", import.meta.url)))).toMatchObject(LOGIC);
    const versions = [readLp(LOGIC_LP), createProblem({ costs: [1] })].map(
      (p) => JSON.parse(writeJson(p)).formatVersion,
    );
    expect(versions).toEqual([2, 1]);
  });

  test("a semi-continuous variable without an upper bound is switched off by an indicator", () => {
    const problem = readLp("min\n x\nst\n x >= 1\nbounds\n x >= 3\nsemi\n x\nend");
    expect(problem.indicators).toEqual([{ row: 2, variable: 1, value: 0 }]);
    expect(plain(problem)).toMatchObject({
      rows: [
        [1, 0],
        [1, -3],
        [1, 0],
      ],
      rowLower: [1, 0, -Infinity],
      lower: [0, 0],
    });
  });

  test.each([
    [LOGIC_LP.replace("y:20", "x:20"), /line 11: The set holds "x" twice/],
    [LOGIC_LP.replace("y:20", "y:10"), /line 11: .*no order/],
    [LOGIC_LP.replace("->", "<->"), /line 5: .*not supported/],
    [LOGIC_LP.replace("b = 0", "b <= 0"), /line 5: The condition/],
    [LOGIC_MPS.replace("S2", "S3"), /line 19: .*S1 or S2/],
    [LOGIC_MPS.replace("b 0", "b 2"), /line 23: .*0 or 1/],
  ])("fault %# is refused", (text, message) => {
    expect(() => readProblem(text)).toThrow(message);
  });
});

describe("LP as other programs write it", () => {
  test("a file on one line is the same problem", () => {
    const oneLine = LP.replace(/\\.*/g, "").replaceAll("\n", " ");
    expect(read(oneLine)[0]).toEqual(read(LP)[0]);
    expect(readLp(LOGIC_LP.replaceAll("\n", " "))).toEqual(readLp(LOGIC_LP));
    expect(read("min\n x + y\ngeneral x binary y\nend")[0]).toMatchObject({ upper: [Infinity, 1], integers: [0, 1] });
  });

  test("terms without signs are added, as HiGHS adds them", async () => {
    const [problem, warnings] = withWarnings((options) => readLp(LOOSE_LP, options));
    expect(warnings).toEqual([...warning(/no sign before "2"/), ...warning(/new constraint .* "x"/)]);
    const highs = await loadHighs();
    expect([LOOSE_LP, writeProblem(problem, "lp")].map((text) => highs.solve(text).ObjectiveValue)).toEqual([11, 11]);
  });

  test.each(["1 000 x <= 4", "x >= 2 y\n - x <= 3", "x + y\n z <= 3"])("%j is no loose constraint", (row) => {
    expect(() => readLp(`min\n x\nst\n ${row}\nend`)).toThrow(/line [45]/);
  });

  test("text after End is pointed out", () => {
    expect(read(`${LP}\\ a comment\n`)[1]).toEqual([]);
    expect(read(`${LP}Bounds\n X <= 1\n`)[1]).toEqual(warning(/The text after End is ignored/));
  });

  test.each(["max: 3x + 2y;\nc1: x + y <= 4;\nint x;\n", "/* a model */\nmin: ;\nx >= 1; // last\n"])(
    "%j is named as lp_solve's",
    (text) => {
      expect(() => readProblem(text)).toThrow(/lp_solve's own LP format/);
    },
  );
});

test("dense SDPA needs no braces, even where its lines look like sparse entries", () => {
  expect(read(PLAIN_SDPA)).toMatchObject([{ blocks: [[2, { "-1,1,0": -3, "0,0,0": 1, "1,1,1": 1 }]] }, []]);
  const [{ blocks }, warnings] = read(`1\n1\n5\n1\n${"1 1 1 1 1\n".repeat(10)}`);
  expect([Object.keys(blocks[0][1]).length, warnings]).toEqual([30, warning(/read as dense/)]);
  expect(() => read(PLAIN_SDPA.slice(0, -4))).toThrow(/needs 12 numbers, not 10/);
});

test("repeated terms that cancel lose no small one", () => {
  const terms = "1e17 x + 5 x - 1e17 x + 1e17 + 3 - 1e17";
  expect(read(`min\n ${terms}\nst\n ${terms} >= 4\nend`)[0]).toMatchObject({
    costs: [5],
    offset: 3,
    rows: [[5]],
    rowLower: [1],
  });
  expect(readGraph("1 2 1e17\n1 2 5\n1 2 -1e17\n2 3 1\n").weights[0]).toBe(5);
});

test("JSON may have Python's Infinity, but not its NaN", () => {
  const text = '{"formatVersion": 1, "costs": [1, 2], "lower": -Infinity, "upper": [Infinity, 5]}';
  expect(plain(readJson(text))).toMatchObject({ lower: [-Infinity, -Infinity], upper: [Infinity, 5] });
  expect(() => readJson(text.replace("5", "NaN"))).toThrow(/line 1: NaN/);
  expect(() => readJson(text.replace("2", "Infinity"))).toThrow(/line 1: .*cost/);
});
