import { type Fact, formatCount, formatValue } from "@minorant/app-common";
import { InputError } from "@minorant/core";
import { detectContent } from "@minorant/formats";
import type { ConicProblem, StochasticProgram } from "@minorant/problem";
import { type BoundCounts, type Inspection, inspect, type PlannedMethod } from "@minorant/solver";
import { addBlockFlags, type BlockFlags } from "../frame/blocks.js";
import { type CommandDefinition, EXIT } from "../frame/command.js";
import { nameOf, type Reader, readInput, requireWritable, STANDARD_STREAM } from "../frame/files.js";
import { addProblemFlags, isStochastic, type ProblemFlags, problemReader } from "../frame/inputs.js";
import { inspectInstance } from "../frame/instances.js";
import { readStochastic } from "../frame/smps.js";
import { structureOfModel, structureOfProgram } from "../frame/structure.js";
import { paint, print, printFacts, printJson, printWarning } from "../frame/terminal.js";

const LISTED_BLOCKS = 8;

type Flags = ProblemFlags & BlockFlags & { readonly json?: boolean };

export default {
  examples: [
    "inspect model.mps",
    "inspect model.lp --blocks auto --write-blocks model.dec",
    "inspect truss.dat-s.gz --json",
    "inspect graph.txt",
  ],
  setup(command) {
    command
      .argument("<file>", "any file that solve, decompose, maxcut, theta or relax reads")
      .option("--json", "print the result as one JSON object");
    addBlockFlags(addProblemFlags(command));
  },
  run([path], flags: Flags) {
    const { writeBlocks, blocks } = flags;
    if (writeBlocks !== undefined) requireWritable(writeBlocks, [path]);
    if (writeBlocks === STANDARD_STREAM && flags.json) {
      throw new InputError("--json and the blocks cannot both go to standard output.");
    }
    const warnings: string[] = [];
    const warn = (message: string) => void warnings.push(message);
    const read = readInput(path, readerOf(path, flags), warn);
    if ("json" in read) {
      if ((blocks ?? writeBlocks) !== undefined)
        throw new InputError(`${nameOf(path)} is no model, so it has no blocks.`);
      for (const warning of warnings) printWarning(warning);
      if (flags.json) printJson({ ...read.json, warnings });
      else printFacts(read.facts);
      return EXIT.answer;
    }
    const structure =
      "core" in read ? structureOfProgram(read, flags, warn) : structureOfModel(path, read, flags, warn);
    const found = inspect(structure.problem);
    warnings.push(...found.warnings);
    for (const warning of warnings) printWarning(warning);
    if (flags.json) printJson({ ...found, ...structure.json, warnings });
    else if (writeBlocks !== STANDARD_STREAM) {
      printFacts(structureFacts(found));
      print(`\n${paint("Decomposition", "bold")}\n`);
      printFacts(structure.facts);
      print(`\n${paint("Sizes of the numbers that are not zero", "bold")}\n`);
      printFacts(scalingFacts(found));
    }
    return EXIT.answer;
  },
} satisfies CommandDefinition;

function readerOf(
  path: string,
  flags: Flags,
): Reader<ConicProblem | StochasticProgram | ReturnType<typeof inspectInstance>> {
  if (isStochastic(path, flags)) return readStochastic;
  return (bytes, options) => {
    const content = flags.format ? "problem" : (detectContent(bytes, options) ?? "problem");
    return content === "problem" ? problemReader(flags)(bytes, options) : inspectInstance(content, bytes, options);
  };
}

function structureFacts(inspection: Inspection): Fact[] {
  const { name, kind, sense, convex, variables, rows, cones, blocks, nonzeros, choice, plan = [] } = inspection;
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
    ["plan", plan.length > 1 ? plan.map(describeMethod).join(", then if needed ") : ""],
  ];
  return facts.filter(([, value]) => value !== "");
}

function describeMethod({ method, form = "stated" }: PlannedMethod): string {
  return form === "stated" ? method : `${method} on the ${form} form`;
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
