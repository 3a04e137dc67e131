import { type Fact, formatCount, formatValue } from "@minorant/app-common";
import { type BoundCounts, type Inspection, inspect } from "@minorant/solver";
import { type CommandDefinition, EXIT } from "../frame/command.js";
import { readInput } from "../frame/files.js";
import { addProblemFlags, type ProblemFlags, problemReader } from "../frame/inputs.js";
import { paint, print, printFacts, printJson, printWarning } from "../frame/terminal.js";

const LISTED_BLOCKS = 8;

export default {
  examples: ["inspect model.mps", "inspect truss.dat-s.gz --json"],
  setup(command) {
    command
      .argument("<file>", "an SDPA, MPS, QPS, LP, CBF, QPLIB or JSON file")
      .option("--json", "print the result as one JSON object");
    addProblemFlags(command);
  },
  run([path], flags: ProblemFlags & { json?: boolean }) {
    const warnings: string[] = [];
    const inspection = inspect(readInput(path, problemReader(flags), (message) => warnings.push(message)));
    warnings.push(...inspection.warnings);
    for (const warning of warnings) printWarning(warning);
    if (flags.json) printJson({ ...inspection, warnings });
    else {
      printFacts(structureFacts(inspection));
      print(`\n${paint("Sizes of the numbers that are not zero", "bold")}\n`);
      printFacts(scalingFacts(inspection));
    }
    return EXIT.answer;
  },
} satisfies CommandDefinition;

function structureFacts(inspection: Inspection): Fact[] {
  const { name, kind, sense, convex, variables, rows, cones, blocks, nonzeros, choice } = inspection;
  const total = Object.values(nonzeros).reduce((sum, count) => sum + count);
  const facts: Fact[] = [
    ["name", name ?? ""],
    ["problem", `${convex ? "" : "nonconvex "}${kind}, to ${sense}`],
    ["variables", describeBounds(variables, { fixed: variables.fixed, integer: variables.integer })],
    ["rows", describeBounds(rows, { equations: rows.fixed, quadratic: rows.quadratic })],
    [
      "cones",
      cones.map((cone) => `${formatCount(cone.count)} ${cone.kind} on ${formatCount(cone.rows, "row")}`).join(", "),
    ],
    ["semidefinite", describeBlocks(blocks)],
    ["nonzeros", breakdown(total, nonzeros)],
    [variables.integer > 0 ? "with --relax" : "method", choice ? `${choice.method}. ${choice.reason}` : ""],
  ];
  return facts.filter(([, value]) => value !== "");
}

function breakdown(total: number, parts: Record<string, number>): string {
  const present = Object.entries(parts).filter(([, count]) => count > 0);
  return total === 0
    ? ""
    : `${formatCount(total)} (${present.map(([part, count]) => `${part} ${formatCount(count)}`).join(", ")})`;
}

function describeBounds({ count, free, oneSided, ranged }: BoundCounts, more: Record<string, number>): string {
  return breakdown(count, { free, "one-sided": oneSided, ranged, ...more });
}

function describeBlocks(orders: readonly number[]): string {
  const counts = new Map<number, number>();
  for (const order of orders.toSorted((a, b) => b - a)) counts.set(order, (counts.get(order) ?? 0) + 1);
  const parts = [...counts].map(([order, count]) => `${formatCount(count, "block")} of order ${formatCount(order)}`);
  return parts.slice(0, LISTED_BLOCKS).join(", ") + (parts.length > LISTED_BLOCKS ? ", and smaller ones" : "");
}

function scalingFacts({ scaling }: Inspection): Fact[] {
  return Object.entries(scaling).flatMap(([part, sizes]): Fact[] =>
    sizes ? [[part, `${formatValue(sizes.smallest, 3)} to ${formatValue(sizes.largest, 3)}`]] : [],
  );
}
