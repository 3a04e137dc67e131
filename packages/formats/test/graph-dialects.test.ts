import fc from "fast-check";
import { expect, test } from "vitest";
import { type GraphOptions, readGraph } from "../src/index.js";
import { ADJACENCY_LIST, ADJACENCY_TABLE, METIS, NETWORKX } from "./dialects.js";
import { withWarnings } from "./samples.js";

function read(text: string, options: GraphOptions = {}) {
  const [{ nodes, from, to, weights, names }, warnings] = withWarnings((on) => readGraph(text, { ...options, ...on }));
  const edges = Array.from(from, (node, k) => `${node}-${to[k]}:${weights[k]}`).sort();
  return { nodes, edges: edges.join(" "), names, warnings: warnings.join() };
}

const PAW = "0-1:7 0-2:1 1-2:2 2-3:5";

test("each dialect gives the same graph, with no warning", () => {
  expect(read(METIS)).toEqual({ nodes: 5, edges: PAW, warnings: "" });
  expect(read(NETWORKX)).toEqual({ nodes: 4, edges: PAW, warnings: "" });
  expect(read(ADJACENCY_TABLE)).toEqual({ nodes: 4, edges: PAW, names: [..."abcd"], warnings: "" });
  expect(read(ADJACENCY_LIST)).toEqual({ nodes: 5, edges: PAW.replace(/:\d/g, ":1"), warnings: "" });
});

test("any graph of four nodes or more is read back from METIS and from each form of table", () => {
  const graphs = fc
    .integer({ min: 4, max: 7 })
    .chain((n) => fc.array(fc.array(fc.nat(2), { minLength: n, maxLength: n }), { minLength: n, maxLength: n }));
  const property = fc.property(graphs, (random) => {
    const matrix = random.map((row, i) => row.map((_, j) => (i === j ? 0 : random[Math.min(i, j)][Math.max(i, j)])));
    const edges = matrix.flatMap((row, i) => row.flatMap((w, j) => (w && i < j ? [`${i}-${j}:${w}`] : [])));
    const lists = (weighted: boolean) =>
      matrix.map((row) => row.flatMap((w, j) => (w ? [j + 1, ...(weighted ? [w] : [])] : [])).join(" "));
    const [n, numbers, letters] = [matrix.length, [...matrix.keys()], matrix.map((_, i) => `"v${i}"`)];
    const files = [
      [`${n} ${edges.length} 1`, ...lists(true)],
      matrix.map((row) => row.map((w) => w.toExponential(3)).join(" ")),
      [`,${numbers}`, ...matrix.map((row, i) => `${i},${row}`)],
      [`${numbers}`, ...matrix.map(String)],
      [letters.join(" "), ...matrix.map((row, i) => `${letters[i]} ${row.join(" ")}`)],
      ["My graph", letters.join(";"), ...matrix.map((row) => row.join(";"))],
    ];
    for (const lines of files)
      expect(read(`${lines.join("\n")}\n`)).toMatchObject({ nodes: n, edges: edges.join(" ") });
    const unweighted = read(`${n} ${edges.length}\n${lists(false).join("\n")}\n`);
    expect(unweighted).toMatchObject({ nodes: n, edges: edges.join(" ").replaceAll(":2", ":1") });
  });
  fc.assert(property, { seed: 3, numRuns: 150 });
});

test("a file with two readings says so, and the option gives the other", () => {
  const ring = "6 6\n2 6\n1 3\n2 4\n3 5\n4 6\n5 1\n";
  expect(read(ring).edges).toBe("0-1:1 0-5:1 1-2:1 2-3:1 3-4:1 4-5:1");
  expect(read(ring).warnings).toMatch(/--graph-format edges/);
  expect(read(ring, { format: "edges" }).edges).toBe("0-2:1 0-4:1 1-3:1 1-5:1 2-4:1 3-5:1");
  const path = "0,2,0\n2,0,3\n0,3,0\n";
  expect(read(path).edges).toBe("0-1:2 1-2:3");
  expect(read("0,1,0\n1,0,0\n0,0,0\n").warnings).toMatch(/--graph-format edges/);
  const triangle = "0,1,2\n0,0,3\n0,0,0\n";
  expect(read(triangle).warnings).toMatch(/--graph-format table/);
  expect(read(triangle, { format: "table" }).edges).toBe("0-1:1 0-2:2 1-2:3");
  expect(read("0 1 2\n1 2\n", { format: "adjacency-list" }).edges).toBe("0-1:1 0-2:1 1-2:1");
});

test("an edge list whose first row happens to equal its first column stays one", () => {
  expect(read("1 2 3\n1 3 1\n2 3 1\n3 4 1\n")).toEqual({ nodes: 4, edges: "0-1:3 0-2:1 1-2:1 2-3:1", warnings: "" });
});

test("a table with an empty diagonal keeps its first node, and a doubt about numbers as names is told", () => {
  expect(read(",1,0,1\n1,,3,0\n0,3,,0\n1,0,0,\n")).toEqual({ nodes: 4, edges: "0-1:1 0-3:1 1-2:3", warnings: "" });
  const open = ",7,8,9\n7,,3,0\n8,3,,0\n9,0,0,\n";
  expect(read(open)).toMatchObject({ nodes: 4, warnings: expect.stringContaining("table --header") });
  expect(read(open, { format: "table", header: true })).toEqual({
    nodes: 3,
    edges: "0-1:3",
    names: [..."789"],
    warnings: "",
  });
  const labelled = ",7,8,9\n7,0,3,0\n8,3,0,0\n9,0,0,0\n";
  expect(read(labelled)).toMatchObject({ nodes: 3, warnings: expect.stringContaining("table --no-header") });
  expect(read(labelled, { format: "table", header: false }).edges).toBe("0-1:7 0-2:8 0-3:9 1-2:3");
});

test("a faulty METIS file gets METIS's message", () => {
  expect(() => read(METIS.replace("3 5\n", "2 5\n"), { name: "a.graph" })).toThrow(/line 5: .*only one of them/);
  expect(() => read("4 6\n2 3 4\n1 3 4\n1 2 4\n1 2 9\n")).toThrow(/line 5: Expected a neighbour/);
});

test("the nodes of NetworkX may be tuples", () => {
  expect(read("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n").names).toEqual(["(0, 0)", "(0, 1)", "(1, 1)"]);
});

test("time stamps are no weights, but large weights are", () => {
  const timed = "1 2 1700000123\n2 3 1700000456\n";
  for (const text of [
    timed,
    timed.replaceAll("\n", "000\n"),
    `src dst timestamp\n${timed}`,
    "1,2,2024-01-05\n2,3,2024-02-01",
  ]) {
    expect(read(text)).toMatchObject({ edges: "0-1:1 1-2:1", warnings: expect.stringMatching(/--weights/) });
  }
  expect(read(timed, { weights: true })).toMatchObject({ edges: "0-1:1700000123 1-2:1700000456", warnings: "" });
  expect(read(timed.replace(/ 17/g, " 4 17")).edges).toBe("0-1:4 1-2:4");
  expect(read(`3 2\n${timed}`).edges).toBe("0-1:1700000123 1-2:1700000456");
  expect(read("1 2 1e9\n2 3 2e9\n").edges).toBe("0-1:1000000000 1-2:2000000000");
  expect(read("1 2 5\n2 3 6\n", { weights: false }).edges).toBe("0-1:1 1-2:1");
});
