import { LimitError } from "@minorant/core";
import { Random } from "@minorant/matrix";
import { type ConicProblem, validateProblem } from "@minorant/problem";
import { expect, test } from "vitest";
import {
  type Graph,
  ParseError,
  readDec,
  readGraph,
  readProblem,
  readSmps,
  type Source,
  writeJson,
} from "../src/index.js";
import * as dialects from "./dialects.js";
import { SAMPLES } from "./samples.js";

const MUTANTS = Number(process.env.FUZZ_RUNS ?? 1000);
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

/** What is wrong with the outcome, which must be a valid result, a limit, or a fault with its line. */
function faultOf(read: () => unknown): string | undefined {
  try {
    const result = read() as object;
    if ("costs" in result && "semidefinite" in result) validateProblem(result as ConicProblem);
    return "from" in result && !isValidGraph(result as Graph) ? "an invalid graph" : undefined;
  } catch (error) {
    return (error instanceof ParseError && error.line) || error instanceof LimitError ? undefined : String(error);
  }
}

const { METIS, NETWORKX, ADJACENCY_LIST, ADJACENCY_TABLE, ...PROBLEMS } = dialects;
const GRAPHS = { METIS, NETWORKX, ADJACENCY_LIST, ADJACENCY_TABLE };
const SMPS = {
  core: "NAME\nROWS\n N cost\n L a\n G b\n E c\nCOLUMNS\n x cost 1 a 1\n x b 1\n y cost 2 b 1\n y c 1\n z c 1\nRHS\n B a 9 b 4\nENDATA\n",
  time: "TIME\nPERIODS\n x cost T1\n y b T2\n z c T3\nENDATA\n",
  stoch:
    "STOCH\nINDEP DISCRETE\n B b 1 T2 0.25\n B b 2 T2 0.75\nBLOCKS DISCRETE\n BL k T3 .5\n  z c 7\n BL k T3 .5\n  z c 8\nENDATA\n",
};
const SCENARIOS = "STOCH\nSCENARIOS\n SC 1 'ROOT' .5 T1\n  B b 1 c 7\n SC 2 1 .5 T3\n  z cost 8\nENDATA\n";
const DEC = "PRESOLVED\n0\nNBLOCKS\n2\nBLOCK 1\nsmall\nBLOCK 2\nc\nMASTERCONSS\nboth\nLINKINGVARS\nx\n";
const PARTITIONED = readProblem("min\n x\nst\n small: x + y <= 1\n c: x + z <= 1\n both: y + z >= 1\nend");
const readingAs = (part: string) => (source: Source) => readSmps({ ...SMPS, [part]: source });

const ALL_SAMPLES: typeof SAMPLES = [
  ...SAMPLES,
  ...Object.entries(PROBLEMS).map(([name, text]) => [name, text, readProblem] as const),
  ...Object.entries(GRAPHS).map(([name, text]) => [name, text, readGraph] as const),
  ...Object.entries(SMPS).map(([part, text]) => [`SMPS ${part}`, text, readingAs(part)] as const),
  ["SMPS scenarios", SCENARIOS, readingAs("stoch")],
  [".dec", DEC, (source) => readDec(source, PARTITIONED)],
  ["JSON of version 2", writeJson(readProblem(dialects.LOGIC_LP)), readProblem],
];

test.each(ALL_SAMPLES)("a mutated %s file gives a valid result or a typed error", (_, text, read) => {
  const random = new Random(7);
  expect(() => read(text)).not.toThrow();
  for (let run = 0; run < MUTANTS; run++) {
    let mutant = text;
    for (let left = 1 + random.integer(3); left > 0; left--) mutant = mutate(mutant, random);
    expect(
      faultOf(() => read(mutant)),
      mutant,
    ).toBeUndefined();
  }
});
