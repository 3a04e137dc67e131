import { readGraph, readProblem, writeProblem } from "@minorant/formats";
import { Random, SparseBuilder } from "@minorant/matrix";
import { createProblem } from "@minorant/problem";
import { type Benchmark, sizesFrom } from "../benchmark.js";
import { formatRatio, formatSeconds, printTable } from "../table.js";
import { fastest } from "../timing.js";

const ENTRIES_PER_COLUMN = 5;

/** A random graph and a random linear program in each format, with about so many entries. */
function files(entries: number): [name: string, text: string, read: (bytes: Uint8Array) => unknown][] {
  const random = new Random(1);
  const size = Math.ceil(entries / ENTRIES_PER_COLUMN);
  const builder = new SparseBuilder();
  const edges = Array.from({ length: entries }, (_, k) => {
    const [row, column] = [random.integer(size), k % size];
    builder.add(row, column, (1 + random.integer(999)) / 8);
    return `${row + 1} ${column + 1} 1\n`;
  });
  const problem = createProblem({ costs: Array(size).fill(1), rows: { matrix: builder.build(size, size), lower: 1 } });
  const formats = ["sdpa", "mps", "lp", "cbf", "json"] as const;
  return [
    ["Gset", `${size} ${entries}\n${edges.join("")}`, readGraph],
    ...formats.map((format): ReturnType<typeof files>[number] => [
      format.toUpperCase(),
      writeProblem(problem, format),
      readProblem,
    ]),
  ];
}

export const formats: Benchmark = {
  name: "formats",
  summary: "The readers, beside only splitting the text into numbers. Arguments: numbers of entries",
  run(args) {
    const rows = sizesFrom(args, [100_000, 1_000_000]).flatMap((entries) =>
      files(entries).map(([name, text, read]) => {
        const bytes = new TextEncoder().encode(text);
        const ours = fastest(() => read(bytes));
        const splitting = fastest(() =>
          new TextDecoder()
            .decode(bytes)
            .split(/[\s,]+/)
            .map(Number),
        );
        return [name, entries, formatSeconds(ours), bytes.length / ours / 1e6, formatRatio(splitting / ours)];
      }),
    );
    printTable("Reading a file", ["Format", "Entries", "Time", "MB/s", "Speed beside split and Number"], rows);
  },
};
