import { describe, expect, test } from "vitest";
import { readAssignment, readBoxQp, readCover, readTsp } from "../src/index.js";
import { ASSIGNMENT, BOX_QP, COVER, plain, TSP } from "./samples.js";

test("a covering file is read by rows or by columns, as its numbers add up", () => {
  for (const text of [COVER, "3 4\n1 2 1 3\n2 2 1 2\n3 2 2 3\n4 1 3\n"]) {
    const { costs, matrix } = readCover(text);
    expect([[...costs], matrix.toDense().toRows()]).toEqual([
      [1, 2, 3, 4],
      [
        [1, 1, 0, 0],
        [0, 1, 1, 0],
        [1, 0, 1, 1],
      ],
    ]);
  }
  expect(() => readCover(COVER.slice(0, -2))).toThrow(/cut short/);
  expect(() => readCover(COVER.replace("1 3 4", "1 3 5"))).toThrow(/line 5: Expected a column/);
});

test("a covering file that fits both layouts needs the option", () => {
  const both = "2 2\n1 1 2 1 2 1 2";
  expect(() => readCover(both)).toThrow(/by rows or by columns/);
  expect(readCover(both, { layout: "rows" }).matrix.toDense().toRows()).toEqual([
    [1, 1],
    [0, 1],
  ]);
  expect(readCover(both, { layout: "columns" }).matrix.toDense().toRows()).toEqual([
    [0, 1],
    [1, 1],
  ]);
});

test("an assignment file lists costs, weights and capacities agent by agent", () => {
  const { agents, jobs, costs, weights, capacities } = readAssignment(ASSIGNMENT);
  expect([agents, jobs, costs[jobs + 2], weights[1], [...capacities]]).toEqual([2, 3, 6, 8, [20, 30]]);
  expect(() => readAssignment(`${ASSIGNMENT}2 3\n`)).toThrow(/one instance/);
});

test("a box QP is maximised, with the symmetric part of its matrix", () => {
  expect(plain(readBoxQp(BOX_QP))).toMatchObject({
    sense: "maximize",
    costs: [1, -2],
    upper: [1, 1],
    quadratic: [
      [3, 0],
      [5, -5],
    ],
  });
});

describe("TSPLIB", () => {
  test.each([
    ["EUC_2D", "0 0", "3 4.4", 5],
    ["CEIL_2D", "0 0", "3 4.4", 6],
    ["MAN_2D", "0 0", "-3 4.6", 8],
    ["MAX_2D", "0 0", "3 -4.6", 5],
    ["EUC_3D", "1 1 1", "3 4 7", 7],
    ["MAN_3D", "1 1 1", "3 4 7", 11],
    ["MAX_3D", "1 1 1", "3 4 7", 6],
    ["ATT", "0 0", "30 40", 16],
    // A degree and a half of the equator, at 111.32 km each.
    ["GEO", "0 -0.30", "0 1", 167],
    ["XRAY1", "350 0 0", "10 5 5", 2000],
    ["XRAY2", "350 0 0", "10 5 5", 1600],
  ])("%s", (metric, first, second, expected) => {
    const { distance } = readTsp(
      `DIMENSION:2\nEDGE_WEIGHT_TYPE:${metric}\nNODE_COORD_SECTION\n2 ${second}\n1 ${first}\n`,
    );
    expect([distance(0, 1), distance(1, 0), distance(1, 1)]).toEqual([expected, expected, 0]);
  });

  const layouts = ["UPPER", "LOWER"].flatMap((side) =>
    ["", "_DIAG"].flatMap((diagonal) => ["ROW", "COL"].map((way) => `${side}${diagonal}_${way}`)),
  );
  test.each(["FULL_MATRIX", ...layouts])("%s", (layout) => {
    const length = (i: number, j: number) => (i === j ? 0 : 10 * Math.min(i, j) + Math.max(i, j));
    const places = [0, 1, 2, 3].flatMap((a) => [0, 1, 2, 3].map((b) => (layout.endsWith("COL") ? [b, a] : [a, b])));
    const listed = places.filter(
      ([i, j]) =>
        layout === "FULL_MATRIX" || (i === j ? layout.includes("DIAG") : i < j === layout.startsWith("UPPER")),
    );
    const section = listed.map(([i, j]) => length(i, j)).join(" ");
    const { distance } = readTsp(
      `DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: ${layout}\nEDGE_WEIGHT_SECTION\n${section}\nEOF`,
    );
    expect(places.map(([i, j]) => distance(i, j))).toEqual(places.map(([i, j]) => length(i, j)));
  });

  test("many cities take memory only for their coordinates", () => {
    const lines = Array.from({ length: 100_000 }, (_, k) => `${k + 1} ${k} 0`).join("\n");
    expect(
      readTsp(`DIMENSION: 100000\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n${lines}`).distance(7, 99_999),
    ).toBe(99_992);
  });

  test.each([
    [TSP.replace(": TSP", ": ATSP"), /only a symmetric/],
    [TSP.replace("3 6 0.5\n", ""), /line 8: Expected city 3 of 3/],
    [TSP.replace("3 6", "2 6"), /City 2 is given twice/],
    [TSP.replace("EOF", "4 1 1"), /DIMENSION too small/],
    [TSP.replace("EUC_2D", "SPECIAL"), /"SPECIAL" is none of/],
    [
      "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 1\n2 0",
      /differ/,
    ],
  ])("fault %# is refused", (text, message) => {
    expect(() => readTsp(text)).toThrow(message);
  });
});
