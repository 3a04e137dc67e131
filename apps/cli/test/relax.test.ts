import { describe, expect, it } from "vitest";
import { contentOf, file, minorant, minorantJson } from "./run.js";

const SQUARE = [
  "TYPE: TSP",
  "DIMENSION: 5",
  "EDGE_WEIGHT_TYPE: EUC_2D",
  "NODE_COORD_SECTION",
  "1 0 0",
  "2 10 10",
  "3 0 10",
  "4 10 0",
  "5 5 0",
  "EOF",
];

describe("relax", () => {
  it.each([
    // The edges of a triangle, covered by its vertices. The file could also be read by columns.
    { kind: "cover", key: "columns", text: "3 3\n2 2 2\n2 1 2\n2 2 3\n2 1 3\n", bound: 3, incumbent: 4 },
    // The cheap agent has room for one of the two jobs.
    { kind: "gap", key: "assignment", text: "2 2\n1 1\n5 7\n2 2\n2 2\n3 4\n", bound: 6, incumbent: 6 },
    { kind: "tsp", key: "tour", text: SQUARE.join("\n"), bound: 40, incumbent: 40 },
  ])(
    "bounds a $kind problem, and verify tells its solution from an altered one",
    ({ kind, key, text, bound, incumbent }) => {
      const layout = kind === "cover" ? "--layout rows" : "";
      const result = minorantJson(`relax ${kind} ${file(kind, text)} ${layout} --solution ${kind}.json`);
      expect(result).toMatchObject({ code: 0, status: "optimal", objective: expect.closeTo(bound, 4), incumbent });
      expect(minorant(`verify ${kind} ${kind}.json`).code).toBe(0);
      const stored = JSON.parse(contentOf(`${kind}.json`));
      for (const change of [{ objective: bound + 0.01 }, { [key]: stored[key].slice(1) }, { status: "infeasible" }]) {
        expect(minorant(`verify ${kind} ${file("altered.json", JSON.stringify({ ...stored, ...change }))}`).code).toBe(
          1,
        );
      }
    },
  );

  it("proves that three jobs do not fit two agents", () => {
    const full = file("full", "2 3\n1 1 1\n1 1 1\n2 2 2\n2 2 2\n3 3\n");
    expect(minorantJson(`relax gap ${full} --solution full.json`)).toMatchObject({ code: 0, status: "infeasible" });
    expect(minorant(`verify ${full} full.json`).code).toBe(0);
  });
});
