import fc from "fast-check";
import { expect, test } from "vitest";
import { type Graph, readGraph } from "../src/index.js";
import { CSV, DIMACS, GSET, MARKET, withWarnings } from "./samples.js";

const edgesOf = ({ from, to, weights }: Graph) => Array.from(from, (node, k) => [node, to[k], weights[k]]);
const SQUARE = [
  [0, 1, 1],
  [1, 2, -1.5],
  [2, 3, 2],
  [0, 3, 1],
];
const LINES = GSET.slice(4);

test.each([
  ["Gset", GSET],
  ["Gset with a title", `My graph\n${GSET}`],
  ["Matrix Market", MARKET],
  ["weighted DIMACS", `p edge 4 4\n${LINES.replace(/^(?=\d)/gm, "e ")}`],
  ["a plain list", LINES],
  ["a list with comments", `# one\n${LINES.replace("\n", " % two\n")}`],
  ["ids from 0", "0 1 1\n1 2 -1.5\n2 3 2\n0 3 1\n"],
  ["ids from 0 under counts", "4 4\n0 1 1\n1 2 -1.5\n2 3 2\n0 3 1\n"],
  ["scattered ids", "1001 2002 1\n2002 3003 -1.5\n3003 99999999999 2\n1001 99999999999 1\n"],
  ["ids written as decimals", "1.0 2.0 1\n2.0 3.0 -1.5\n3.0 4.0 2\n1e0 4e0 1\n"],
  ["named nodes in CSV", CSV],
  ["CSV under a title", `Edges of 2024,,\n,,\n${CSV}`],
  ["CSV with any heading", `i,j,w\n${LINES.replaceAll(" ", ",")}`],
  ["CSV with counts", GSET.replaceAll(" ", ",").replace("\n", ",\n")],
  ["quoted numbers", LINES.replace(/\S+/g, '"$&"').replaceAll(" ", ",")],
  ["other column orders", "Weight,Target,note,Source\n1,2,a,1\n-1.5,3,,2\n2,4,c,3\n1,4,d,1\n"],
  ["semicolons and decimal commas", `sep=;\n${LINES.replaceAll(" ", ";").replace(".", ",")}`],
  ["blanks and decimal commas", LINES.replace(".", ",")],
  ["tabs and names with spaces", "New York\tRome\t1\nRome\tLe Mans\t-1.5\nLe Mans\tOslo\t2\nNew York\tOslo\t1\n"],
])("%s", (_, text) => {
  const graph = readGraph(text);
  expect([graph.nodes, edgesOf(graph)]).toEqual([4, SQUARE]);
});

test("an unweighted list has weights of 1, with or without counts or column names", () => {
  for (const text of [
    DIMACS,
    "1 2\n2 3\n3 4\n4 1\n",
    "4 4\n1 2\n2 3\n3 4\n4 1\n",
    "from,to\na,b\nb,c\nc,d\nd,a\n",
    "a b\nb c\nc d\nd a\n",
  ]) {
    expect(edgesOf(readGraph(text)), text).toEqual(SQUARE.map(([from, to]) => [from, to, 1]));
  }
});

test("a first line that may be counts or an edge gives a warning, and an option settles it", () => {
  const text = "3 2\n1 2\n1 3\n";
  const [graph, warnings] = withWarnings((options) => readGraph(text, options));
  expect([graph.from.length, warnings]).toEqual([2, [expect.stringContaining("--no-header")]]);
  expect(readGraph(text, { header: false }).from).toHaveLength(3);
  expect(readGraph("left right\na b\n", { header: true }).names).toEqual(["a", "b"]);
});

test("isolated nodes stay, loops go, and parallel edges add up", () => {
  const [graph, warnings] = withWarnings((options) => readGraph("5 4\n1 2 1\n2 2 9\n1 2 0.5\n3 1 2\n", options));
  expect([graph.nodes, edgesOf(graph)]).toEqual([
    5,
    [
      [0, 1, 1.5],
      [0, 2, 2],
    ],
  ]);
  expect(warnings).toHaveLength(2);
  expect(readGraph("7 0\n").nodes).toBe(7);
});

test("an edge in both directions is one edge, however the lines are ordered and counted", () => {
  const edge = fc.tuple(fc.nat(30), fc.integer({ min: 1, max: 30 }), fc.integer({ min: -9, max: 9 }));
  const edges = fc.uniqueArray(
    edge.map(([from, step, weight]) => [from, from + step, weight]),
    { minLength: 1, selector: ([from, to]) => `${from} ${to}` },
  );
  const property = fc.property(edges, fc.boolean(), (list, countsLines) => {
    const lines = [
      ...list.map(([a, b, w]) => `${b + 1} ${a + 1} ${w}`),
      ...list.map(([a, b, w]) => `${a + 1} ${b + 1} ${w}`).reverse(),
    ];
    expect(edgesOf(readGraph(`61 ${countsLines ? lines.length : list.length}\n${lines.join("\n")}`))).toEqual(list);
  });
  fc.assert(property, { seed: 2 });
});

test("two directions with different weights are refused, unless they are to be added", () => {
  expect(() => readGraph("1 2 3\n2 1 4\n")).toThrow(/line 2: .*weighs 3 .* and 4/);
  expect(edgesOf(readGraph("1 2 3\n2 1 4\n", { sumRepeats: true }))).toEqual([[0, 1, 7]]);
});

test.each([
  [GSET.replace("1 4 1\n", ""), /cut short: it declares 4 edges, but lists 3/],
  [`${GSET}2 4 1\n`, /line 6: The file declares 4 edges, but lists 5/],
  [GSET.slice(0, -3), /line 5: Expected 3 fields/],
  [GSET.replace("3 4 2", "3 5 2"), /line 4: Node 5 is outside/],
  [GSET.replace("3 4 2", "3 x 2"), /line 4: Expected the number of a node, but found "x"/],
  [GSET.replace("3 4 2", "3 4 NaN"), /line 4: Expected a weight/],
  ["1;2;1,234\n2;3;5\n", /line 1: .*decimals or thousands/],
  ["1,2,1\n2,,5\n3,1,1\n", /line 2: A node of the edge is missing/],
  ["1 2 2.000\n2 3 0,5\n", /line 1: .*decimals or thousands/],
  [CSV.replace("bob,1", "bob,n/a"), /line 2: Expected a weight/],
  ["ann bob n/a\nbob cy 1\ncy di 2\n", /line 1: Expected a weight/],
  ["from,to,weight\n1,2,\n2,3,1\n3,1,1\n", /line 2: Expected 3 fields/],
  ["target,weight\na,1\n", /both a source and a target/],
  ["1 2 3 4\n2 3 4 5\n", /4 fields/],
  ["800 19176\n1 2\n", /seems to declare 19176 edges/],
  [DIMACS.replace("e 4 1\n", ""), /cut short/],
  [DIMACS.replace("e 4 1", "e 5 1"), /line 6: Expected a node/],
  ["# nothing\n", /empty/],
])("%j is refused", (text, message) => {
  expect(() => readGraph(text)).toThrow(message);
});

test("nodes that are named like columns stay nodes", () => {
  expect(readGraph("node1 node2\nnode3 node4\n").nodes).toBe(4);
  expect(readGraph("source target 5\na b 1\n").nodes).toBe(4);
});

test("one name in two encodings is one node, and names that only look alike give a warning", () => {
  const bytes = Buffer.concat([Buffer.from("\u00e9 a\ne\u0301 b\n"), Buffer.from("\u00e9 A\n", "latin1")]);
  const [graph, warnings] = withWarnings((options) => readGraph(bytes, options));
  expect(graph.names).toEqual(["\u00e9", "a", "b", "A"]);
  expect(warnings).toEqual([expect.stringContaining("Latin-1"), expect.stringContaining('"a" and "A" look alike')]);
});

test("a first line of unknown words that never recur gives a warning", () => {
  expect(withWarnings((options) => readGraph("me,you\na,b\nb,c\n", options))[1]).toEqual([
    expect.stringContaining("--header"),
  ]);
});

test("thousands of names keep their numbers", () => {
  const { names, from, to } = readGraph(Array.from({ length: 5000 }, (_, k) => `n${k >> 1} n${k + 1}\n`).join(""));
  expect(names).toEqual(Array.from({ length: 5001 }, (_, k) => `n${k}`));
  expect(from.every((node, k) => node === k >> 1 && to[k] === k + 1)).toBe(true);
});
