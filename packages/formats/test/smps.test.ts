import { deterministicEquivalent, listScenarios, sampleScenarios, scenarioProblem } from "@minorant/problem";
import { describe, expect, test } from "vitest";
import { readSmps, smpsPartOfName } from "../src/index.js";

const CORE = `NAME small
ROWS
 N cost
 L budget
 G early
 E late
 E band
COLUMNS
    x cost 1 budget 1
    x early 1
    y cost 2 early 1
    y late 1
    z cost 3 late 1
    z band 1
RHS           B
    B budget 9 early 4
    B late 5 band 6
RANGES
    R band -2
ENDATA
`;
const TIME = "TIME small\nPERIODS LP\n    x cost T1\n    y early T2\n    z late T3\nENDATA\n";
const names = { core: "a.cor", time: "a.tim", stoch: "a.sto" };

function read(body: string, time = TIME, core = CORE) {
  const warnings: string[] = [];
  const stoch = `STOCH small\n${body}\nENDATA\n`;
  const program = readSmps({ core, time, stoch }, { names, onWarning: (message) => warnings.push(message) });
  return { program, warnings };
}

function scenariosOf(body: string) {
  const { program } = read(body);
  const tree = listScenarios(program);
  return Array.from(tree.probabilities, (_, s) => scenarioProblem(program, tree, s));
}

const INDEP = "INDEP DISCRETE\n B early 1 T2 0.25\n B early 2 T2 0.75\n RHS late 7 0.5\n RHS late 8 0.5";

describe("SMPS", () => {
  test("INDEP multiplies out, stage by stage", () => {
    const whole = deterministicEquivalent(read(INDEP).program);
    expect([...whole.costs]).toEqual([1, 0.5, 1.5, 0.375, 0.375, 1.125, 1.125]);
    expect([...whole.rows.lower]).toEqual([-Infinity, 1, 2, 7, 4, 8, 4, 7, 4, 8, 4]);
  });

  test.each([
    "BLOCKS DISCRETE\n BL a T2 .25\n  B early 1\n BL a T2 .75\n  B early 2\n BL b T3 .5\n  B late 7\n BL b .5\n  B late 8",
    "INDEP DISCRETE ADD\n B early -3 .25\n B early -2 .75\nindep discrete multiply\n B late 1.4 .5\n B late 1.6 .5",
    `SCENARIOS\n SC 1 'ROOT' .125 T1\n  B early 1 late 7\n SC 2 1 .125 T3\n  B late 8\n* a comment
 SC 3 1 .375 T2\n  B early 2\n SC never 3 0 T3\n  B late 8\n SC 4 never .375 T3`,
  ])("another statement gives the same equivalent: %s", (body) => {
    expect(deterministicEquivalent(read(body).program)).toEqual(deterministicEquivalent(read(INDEP).program));
  });

  test("an explicit time file gives the same stages as an implicit one", () => {
    const explicit = `TIME\nPERIODS EXPLICIT\n T1\n T2\n T3\nROWS\n cost T1\n late T3\n band T3\n early T2\n budget T1
COLUMNS\n z T3\n x T1\n y T2\nENDATA`;
    expect(read(INDEP, explicit).program.stages).toEqual(read(INDEP).program.stages);
    expect([...read(INDEP).program.stages.rows]).toEqual([0, 1, 2, 2]);
  });

  test("costs, coefficients, bounds, the constant and ranged rows can be random", () => {
    const lines = ["z cost 7", "x late 4", "y late 0", "UP BND z 8", "FX BND y 3", "B cost -10", "B band 16"];
    const [{ costs, rows, lower, upper, offset }] = scenariosOf(`SCENARIOS\n SC s ROOT 1 T2\n ${lines.join("\n ")}`);
    expect([costs[2], rows.matrix.get(2, 0), rows.matrix.get(2, 1), offset]).toEqual([7, 4, 0, 10]);
    expect([upper[2], lower[1], upper[1], rows.lower[3], rows.upper[3]]).toEqual([8, 3, 3, 14, 16]);
    const [ranged] = scenariosOf("INDEP DISCRETE\n R band -5 1");
    expect([ranged.rows.lower[3], ranged.rows.upper[3]]).toEqual([1, 6]);
  });

  test("a later outcome of a block keeps what it does not state from the first", () => {
    const scenarios = scenariosOf("BLOCKS\n BL a T2 .5\n  B early 1\n BL a T2 .5\n  y cost 9");
    expect(scenarios.map(({ rows, costs }) => [rows.lower[1], costs[1]])).toEqual([
      [1, 2],
      [1, 9],
    ]);
  });

  test("NORMAL gives the variance, and LINTR ties entries together", () => {
    const { program } = read(`INDEP NORMAL\n y cost 10 T2 4
BLOCKS LINTR\n BL a T2\n  B early 100\n RV u UNIFORM 1 2\n  B early 2\n  x early 1`);
    const tree = sampleScenarios(program, 2000);
    const scenarios = Array.from(tree.probabilities, (_, s) => scenarioProblem(program, tree, s));
    expect(scenarios.reduce((sum, { costs }) => sum + (costs[1] - 10) ** 2, 0) / 2000).toBeCloseTo(4, 0);
    for (const { rows } of scenarios.slice(0, 5))
      expect(rows.lower[1]).toBeCloseTo(100 + 2 * rows.matrix.get(1, 0), 12);
  });

  test("rounded probabilities are divided by their sum, with a warning", () => {
    const { program, warnings } = read("INDEP DISCRETE\n B early 1 .333\n B early 2 .666");
    expect(listScenarios(program).probabilities[0]).toBeCloseTo(1 / 3, 15);
    expect(warnings).toEqual([expect.stringMatching(/^a.sto, line 3: .*"B early" sum to 0.999,/)]);
  });

  test("a row of the first period with random data must hold in every scenario", () => {
    const { program, warnings } = read("INDEP DISCRETE\n B budget 1 .5\n B budget 2 .5");
    expect([...deterministicEquivalent(program).rows.upper].slice(0, 4)).toEqual([1, Infinity, 2, Infinity]);
    expect(warnings).toHaveLength(1);
  });

  test("names may hold spaces in the fixed format", () => {
    const line = (...fields: string[]) =>
      ` ${fields.map((field, k) => field.padEnd([3, 10, 10, 15, 10, 0][k])).join("")}`;
    const columns = [line("", "x 1", "cost", "1"), line("", "y 1", "row 1", "1")];
    const core = ["NAME", "ROWS", line("N", "cost"), line("G", "row 1"), "COLUMNS", ...columns, "ENDATA"];
    const time = ["TIME", "PERIODS", line("", "x 1", "cost", "", "T1"), line("", "y 1", "row 1", "", "T2"), "ENDATA"];
    const { program } = read(
      `INDEP DISCRETE\n${line("", "RHS", "row 1", "7", "T2", "1")}`,
      time.join("\n"),
      core.join("\n"),
    );
    expect([...deterministicEquivalent(program).rows.lower]).toEqual([7]);
  });

  test.each([
    ["INDEP DISCRETE\n B demand 1 T2 1", 'a.sto, line 3: Unknown row "demand"'],
    ["INDEP DISCRETE\n w early 1 T2 1", 'a.sto, line 3: Unknown column "w"'],
    ["INDEP DISCRETE\n B early 1 T9 1", 'a.sto, line 3: Unknown period "T9"'],
    ["INDEP DISCRETE\n B early 1 -1", "line 3: Expected a probability that is not negative"],
    ["INDEP DISCRETE\n y cost inf 1", 'line 3: "y cost" cannot be Infinity'],
    ["INDEP DISCRETE\n UP BND x 1 1", 'line 3: "UP x" becomes known only in the period "T2"'],
    ["INDEP POISSON", "line 2: Expected DISCRETE, UNIFORM, NORMAL, LOGNORM, GAMMA, BETA, REPLACE, ADD or MULTIPLY"],
    ["SCENARIOS\n SC a b 1 T2", 'line 3: Unknown scenario "b"'],
    ["SCENARIOS\n SC a ROOT .5 T2\n SC a ROOT .5 T2", 'line 4: The scenario "a" is declared twice'],
    ["BLOCKS\n BL a T2 1\n B early 1\n BL b T2 1\n RHS early 2", 'line 6: "B early" is already random in "a"'],
    ["CHANCE", "line 2: The section CHANCE is not supported"],
    [`${INDEP}\nSCENARIOS`, "line 7: SCENARIOS cannot be combined"],
  ])("the stoch file %j is refused", (body, message) => {
    expect(() => read(body)).toThrow(message);
  });

  test.each([
    [TIME.replace("early", "soon"), 'a.tim, line 4: Unknown row "soon"'],
    [TIME.replace("z late", "x late"), 'a.tim, line 5: The period "T3" starts at the column "x"'],
    [TIME.replace("ENDATA\n", ""), "cut short"],
  ])("the time file %j is refused", (time, message) => {
    expect(() => read(INDEP, time)).toThrow(message);
  });

  test("extensions name the three parts", () => {
    const parts = ["a.COR", "a.time.gz", "a.stoch", "a.sto.bz2", "a.mps"].map(smpsPartOfName);
    expect(parts).toEqual(["core", "time", "stoch", "stoch", undefined]);
  });
});
