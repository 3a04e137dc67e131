import { gzipSync } from "node:zlib";
import { InputError, LimitError } from "@minorant/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as formats from "../src/index.js";
import { CSV, GSET, LP, MPS, SAMPLES, SDPA } from "./samples.js";

const { ParseError, readGraph, readProblem, readSdpa, readTable } = formats;

const SAVED_AS: Record<string, (text: string) => formats.Source> = {
  "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}`),
  "a string with a mark": (text) => `\ufeff${text}`,
  "UTF-16LE": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "UTF-16 without a mark": (text) => Buffer.from(text, "utf16le"),
  "an ArrayBuffer": (text) => new TextEncoder().encode(text).buffer as ArrayBuffer,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "blank lines and trailing blanks": (text) => `\n${text.replaceAll("\n", " \t\n\n")}`,
  "no-break spaces": (text) => text.replace(/ (?=\D)(?!jr)/g, "\u00a0"),
  "no last line end": (text) => text.trimEnd(),
  "a DOS end mark": (text) => `${text}\x1a`,
  gzip: (text) => gzipSync(text),
  "gzip in two members": (text) => Buffer.concat([gzipSync(text.slice(0, 9)), gzipSync(text.slice(9))]),
  "gzipped UTF-16 with CRLF": (text) => gzipSync(Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le")),
};

describe("files as people save them", () => {
  test.each(SAMPLES)("%s reads the same in every form", (_, text, read) => {
    for (const [form, save] of Object.entries(SAVED_AS)) expect(read(save(text)), form).toEqual(read(text));
  });

  test("tabs and letter case change only the names", () => {
    for (const text of [MPS, LP]) {
      const changed = readProblem(text.toLowerCase().replace(/ {2,}/g, "\t"));
      expect(changed.costs).toEqual(Float64Array.of(2, 3));
      expect(changed.rows.matrix).toEqual(readProblem(text).rows.matrix);
      expect(changed.variableNames).toEqual(["x", "y"]);
    }
  });

  test("names in Latin-1 are those in UTF-8", () => {
    const text = CSV.replaceAll("ann", "Zoë");
    for (const encoding of ["latin1", "utf8"] as const)
      expect(readGraph(Buffer.from(text, encoding)).names?.[0]).toBe("Zoë");
  });

  test("a number is rounded as the language rounds it, with either exponent letter", () => {
    const digits = fc.stringMatching(/^[+-]?\d{1,20}(\.\d{0,20})?([eE][+-]?\d{1,2})?$/);
    const doubles = fc.double({ noNaN: true, noDefaultInfinity: true }).map(String);
    const property = fc.property(fc.oneof(digits, doubles), (text) => {
      const { costs } = readSdpa(`2\n1\n1\n${text} ${text.replace(/e/i, "D")}\n2 1 1 1 1\n`);
      expect([...costs]).toEqual([Number(text) + 0, Number(text) + 0]);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  test("the content decides the format, whatever the extension says", () => {
    expect(readProblem(MPS, { name: "model.lp" }).name).toBe("DIET");
    expect(readProblem(SDPA, { name: "model.mps" }).semidefinite).toHaveLength(1);
    expect(() => readProblem(GSET)).toThrow(/looks like a graph/);
    expect(() => readProblem("")).toThrow(/empty/);
    expect(() => readProblem(MPS, { format: "cbf" })).toThrow(/Expected VER/);
  });

  test("an error has the file, the line and the cause", () => {
    const read = () => readSdpa(SDPA.replace("1 2 1 1 1", "1 2 1 1 x").replaceAll("\n", "\r\n"), { name: "a.dat-s" });
    expect(read).toThrow(ParseError);
    expect(read).toThrow(expect.objectContaining({ file: "a.dat-s", line: 9, reason: expect.stringContaining('"x"') }));
    expect(read).toThrow(/^a\.dat-s, line 9: Expected the value/);
  });

  test("binary files and damaged gzip streams are named as such", () => {
    expect(() => readProblem(Buffer.from("PK\x03\x04abc"))).toThrow(/zip archive/);
    expect(() => readProblem(Buffer.from("\x7fELF\0\0\0\0\0\0"))).toThrow(/not text/);
    expect(() => readGraph(gzipSync(GSET).subarray(0, -5))).toThrow(/gzip/);
    const flipped = gzipSync(GSET, { level: 0 });
    flipped[flipped.indexOf("-1.5") + 1] ^= 2;
    expect(() => readGraph(flipped)).toThrow(/gzip/);
    expect(() => readGraph(7 as never)).toThrow(InputError);
  });
});

describe("limits", () => {
  test.each([
    ["2000000000\n1\n2\n1\n", readProblem],
    ["1\n2000000000\n2\n1\n", readProblem],
    ["1\n1\n2000000000\n1\n1 1 1 1 1\n", readProblem],
    ["1\n1\n-90000000\n1\n1 1 1 1 1\n", readProblem],
    ["VER\n3\nVAR\n2000000000 1\nF 2000000000\n", readProblem],
    ["VER\n3\nPSDVAR\n1\n60000\n", readProblem],
    ["a\nQBB\nminimize\n2000000000\n", readProblem],
    ['{"formatVersion":1,"costs":[1],"rows":{"matrix":{"rows":2e9}}}', readProblem],
    ["2000000000 1\n1 2 1\n", readGraph],
    ["2000000000 1\n1 2\n", readGraph],
    ["2000000000 1\n", readGraph],
    ["90000000 1\n1 2 1\n", readGraph],
    ["3 2000000000\n1 2 1\n", readGraph],
    ["p edge 2000000000 1\ne 1 2\n", readGraph],
    ["%%MatrixMarket matrix array real general\n99999 99999\n", formats.readMatrixMarket],
    ["%%MatrixMarket matrix coordinate complex general\n99999 99999 0\n", formats.readMatrixMarket],
    ["2000000000 5\n", formats.readCover],
    ["50000 50000\n", formats.readAssignment],
    ["50000\n", formats.readBoxQp],
    ["DIMENSION: 2000000000\n", formats.readTsp],
  ] as const)("the claim in %j is refused", (text, read) => {
    expect(() => read(text)).toThrow(LimitError);
  });

  test("each limit can be set, and its message names it", () => {
    const zeros = gzipSync("0 ".repeat(500_000));
    expect(() => readTable(zeros, { limits: { bytes: 100_000 } })).toThrow(/expands.*"bytes"/);
    expect(() => readTable("1 2\n1.0000000 2\n", { limits: { lineLength: 8 } })).toThrow(/line 2.*"lineLength"/);
    expect(() => readProblem(MPS, { limits: { entries: 2 } })).toThrow(/"entries"/);
    expect(() => readProblem(MPS, { limits: { names: 2 } })).toThrow(/"names"/);
    expect(() => readGraph(GSET, { limits: { dimension: 2 } })).toThrow(/"dimension"/);
    expect(() => readProblem(MPS.replaceAll("NEED", "N".repeat(5000)))).toThrow(/"nameLength"/);
    expect(() => readProblem(`{"a":${"[".repeat(100_000)}`)).toThrow(/"nesting"/);
    expect(readGraph("9000000 1\n1 2 1\n", { limits: { unlisted: Infinity } }).nodes).toBe(9_000_000);
    expect(() => readGraph(GSET, { limits: { size: 1 } as never })).toThrow(/no limit size/);
  });
});

describe("hostile names", () => {
  test("__proto__ is a name like any other", () => {
    for (const name of ["__proto__", "constructor"]) {
      expect(readProblem(MPS.replaceAll("Y  ", `${name} `).replace("Y\n", `${name}\n`)).variableNames).toEqual([
        "X",
        name,
      ]);
      expect(readProblem(LP.replaceAll("Y", name)).variableNames).toEqual(["X", name]);
      expect(readGraph(CSV.replaceAll("ann", name)).names?.[0]).toBe(name);
    }
    const file = '{"formatVersion":1,"kind":"k","status":"optimal","method":"m","__proto__":{"polluted":1}}';
    const { extras = {} } = formats.readSolution(file);
    expect(Object.keys(extras)).toEqual(["__proto__"]);
    expect("polluted" in extras).toBe(false);
  });

  test("a message cannot carry an escape sequence", () => {
    const read = () => readProblem(MPS.replace("MIX       -1", "\x1b[2J\u202e -1"), { name: "a\x07" });
    expect(read).toThrow('a\\u0007, line 15: Unknown row "\\u001b[2J\\u202e"');
  });
});

test.each(["#DIV/0!,2,3", "#N/A;2;3", "#NAME?\t2\t3", "#WERT! 2 3"])("the row %j is no comment", (row) => {
  const others = row.replace(/^[^,;\t ]+/, "1");
  for (const read of [formats.readTable, readGraph]) {
    expect(() => read(`${row}\n${others}\n`)).toThrow(/line 1: The row starts with "#.*spreadsheet's error/);
    expect(() => read(`${others}\n${others}\n${row}\n${others}\n`)).toThrow(/line 3/);
  }
  expect(formats.readTable(`#NOTE! two rows\n#\n\n${others}\n#1,2,3\n${others}\n#`).rows).toBe(2);
});

test("a sense of null is not taken for a minimisation", () => {
  expect(() => readProblem('{ "formatVersion": 1, "sense": null, "costs": [1] }')).toThrow(/"sense" must be one of/);
});
