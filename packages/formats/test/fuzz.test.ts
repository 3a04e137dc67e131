import { gzipSync } from "node:zlib";
import { LimitError, Random } from "@minorant/matrix";
import { type ConicProblem, validateProblem } from "@minorant/problem";
import { expect, test } from "vitest";
import { type Graph, ParseError, readGraph } from "../src/index.js";
import { GSET, SAMPLES } from "./samples.js";

const MUTANTS = Number(process.env.FUZZ_RUNS ?? 1500);
const WORDS = [
  "0",
  "-1",
  "2",
  "1e308",
  "1e999",
  "-1e30",
  "4294967297",
  "0.5",
  "NaN",
  "inf",
  "-inf",
  "null",
  "__proto__",
  "é",
  "",
];
const MARKS = [..."\n\t ,;:\"'*#\\[]{}()<=>^+-./e"];

function mutate(text: string, random: Random): string {
  const pick = <Item>(items: readonly Item[]) => items[random.integer(items.length)];
  const pieces = text.split(pick([/(?<=\n)/, /(\s+)/, /\b/, ""]));
  if (pieces.length === 0) return text;
  const at = random.integer(pieces.length);
  const changes = [
    () => pieces.splice(at, 1),
    () => pieces.splice(at, 0, pick(pieces)),
    () => pieces.splice(at, 1, pick(pieces)),
    () => pieces.splice(at, 1, pick(WORDS)),
    () => pieces.splice(at, 1, pick(WORDS)),
    () => pieces.splice(at, 0, pick(MARKS)),
    () => pieces.splice(at),
  ];
  pick(changes)();
  return pieces.join("");
}

function isValidGraph({ nodes, from, to, weights }: Graph): boolean {
  const edges = new Set(Array.from(from, (node, k) => `${node} ${to[k]}`));
  return (
    edges.size === from.length &&
    from.every((node, k) => node >= 0 && node < to[k] && to[k] < nodes && Number.isFinite(weights[k]))
  );
}

/** What is wrong with the outcome, which must be a valid result or a typed error. */
function faultOf(read: () => unknown): string | undefined {
  try {
    const result = read() as object;
    if ("semidefinite" in result) validateProblem(result as ConicProblem);
    return "from" in result && !isValidGraph(result as Graph) ? "an invalid graph" : undefined;
  } catch (error) {
    return error instanceof ParseError || error instanceof LimitError ? undefined : String(error);
  }
}

test.each(SAMPLES)("a mutated %s file gives a valid result or a typed error", (_, text, read) => {
  const random = new Random(7);
  for (let run = 0; run < MUTANTS; run++) {
    let mutant = text;
    for (let left = 1 + random.integer(3); left > 0; left--) mutant = mutate(mutant, random);
    expect(
      faultOf(() => read(mutant)),
      mutant,
    ).toBeUndefined();
  }
});

test("a gzip stream with any one byte changed gives the same graph or a typed error", () => {
  const stream = gzipSync(GSET);
  for (let k = 0; k < 8 * stream.length; k++) {
    const changed = Buffer.from(stream);
    changed[k >> 3] ^= 1 << (k & 7);
    const read = () => {
      const graph = readGraph(changed);
      expect(graph).toEqual(readGraph(GSET));
      return graph;
    };
    expect(faultOf(read)).toBeUndefined();
  }
});
