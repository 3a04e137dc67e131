import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { detectContent, readGraph } from "../src/index.js";
import { ASSIGNMENT, BOX_QP, CBF, COVER, CSV, DIMACS, GSET, LP, MARKET, MPS, QPLIB, SDPA, TSP } from "./samples.js";

test.each([
  ["problem", [SDPA, MPS, LP, CBF, QPLIB, '{ "formatVersion": 1, "costs": [1] }']],
  ["graph", [GSET, DIMACS, CSV, MARKET, "0 1\n1 2\n2 0\n", "max,anna\nanna,bo\n"]],
  ["tsp", [TSP]],
  ["cover", [COVER]],
  ["assignment", [ASSIGNMENT]],
  ["boxqp", [BOX_QP]],
])("%s is told by its content, whatever the name and the encoding", (content, texts) => {
  for (const text of texts) {
    expect(detectContent(text), text).toBe(content);
    expect(detectContent(gzipSync(Buffer.from(text, "utf16le")), { name: "wrong.mps" }), text).toBe(content);
  }
});

test("a faulty file goes to the reader that can name its fault", () => {
  expect(detectContent(MPS.replace("ENDATA", ""))).toBe("problem");
  expect(detectContent(TSP.replace("EOF", "9 9"))).toBe("tsp");
  expect(detectContent(GSET.replace("-1.5", "heavy"))).toBe("graph");
  expect(detectContent("2\n1\nnonsense", { name: "a.dat-s" })).toBe("problem");
  expect(detectContent("This is only a letter to the reader.")).toBeUndefined();
});

test("the cities of a TSPLIB file are not taken for edges", () => {
  const cities = Array.from({ length: 20 }, (_, k) => `${k + 1} ${k + 2} ${3 * k}\n`).join("");
  const text = `DIMENSION:20\nEDGE_WEIGHT_TYPE:EUC_2D\nNODE_COORD_SECTION\n${cities}`;
  expect(() => readGraph(text)).toThrow(/travelling salesman/);
});
