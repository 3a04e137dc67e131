import { type Decomposable, variableNamesOf } from "@minorant/app-common/decomposition";
import { InputError } from "@minorant/core";
import { type Multipliers, verifyDecomposition } from "@minorant/decomposition";
import { type Extra, type StoredSolution, smpsPartOfName } from "@minorant/formats";
import { type Partition, validatePartition } from "@minorant/problem";
import { readInput } from "../frame/files.js";
import { problemReader } from "../frame/inputs.js";
import { readStochastic } from "../frame/smps.js";
import type { Verifier, VerifyFlags } from "./verifier.js";

/** Solves each block again at the stored multipliers, and checks the stored solution on the original model. */
export default (async (path, solution, options) => {
  const input = readInput(path, readerOf(path, options));
  try {
    const { status, objective, incumbent = NaN, gap, x, extras } = solution;
    const subject = subjectOf(input, solution);
    const { input: _, ...choices } = subject;
    if (extras?.values !== undefined) requireSameValues(extras.values, x, variableNamesOf(subject));
    const claim = { status, objective, incumbent, gap, x, multipliers: multipliersOf(extras?.multipliers) };
    const verification = await verifyDecomposition(input, claim, { ...choices, tolerance: options.tolerance });
    const estimate =
      extras?.sample === undefined ? [] : ["The confidence interval. All else is about the sample alone."];
    return { ...verification, unchecked: [...verification.unchecked, ...estimate] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { holds: false, failures: [error.message], confirmed: [], unchecked: [] };
  }
}) satisfies Verifier;

function readerOf(path: string, flags: VerifyFlags): Parameters<typeof readInput<Decomposable["input"]>>[1] {
  return flags.format === undefined && smpsPartOfName(path) ? readStochastic : problemReader(flags);
}

/** The solution holds its partition, so the check depends neither on a `.dec` file nor on how blocks are found. */
function subjectOf(input: Decomposable["input"], { extras }: StoredSolution): Decomposable {
  if (!("core" in input)) {
    const blocks = partitionOf(extras?.partition);
    validatePartition(input, blocks);
    return { input, blocks };
  }
  if (extras?.sample === undefined) return { input, seed: 0 };
  const { count, seed } = recordOf("sample", extras.sample);
  if (typeof count === "number" && typeof seed === "number") return { input, sample: count, seed };
  throw new InputError('The field "sample" needs a count and a seed.');
}

function recordOf(field: string, extra: Extra | undefined): Readonly<Record<string, Extra | undefined>> {
  const isRecord = typeof extra === "object" && extra !== null && !Array.isArray(extra) && !ArrayBuffer.isView(extra);
  if (isRecord) return extra as Readonly<Record<string, Extra>>;
  throw new InputError(`The field "${field}" is missing, or is no object.`);
}

function numbersOf(field: string, extra: Extra | undefined): Float64Array {
  if (extra instanceof Float64Array) return extra;
  throw new InputError(`The field "${field}" is not a list of numbers.`);
}

function partitionOf(extra: Extra | undefined): Partition {
  const record = recordOf("partition", extra);
  const labels = (key: string) => {
    const numbers = numbersOf(`partition.${key}`, record[key]);
    if (numbers.every((label) => label === (label | 0))) return Int32Array.from(numbers);
    throw new InputError(`The field "partition.${key}" is not a list of whole numbers.`);
  };
  const [rows, cones, semidefinite, variables] = ["rows", "cones", "semidefinite", "variables"].map(labels);
  const blockCount = Number(record.blockCount);
  if (blockCount > rows.length + cones.length + semidefinite.length + variables.length) {
    throw new InputError(`The partition has ${blockCount} blocks, which is more than it can fill.`);
  }
  return { blockCount, rows, cones, semidefinite, variables };
}

function multipliersOf(extra: Extra | undefined): Multipliers | undefined {
  if (extra === undefined) return undefined;
  const { rows, copies } = recordOf("multipliers", extra);
  const lists: readonly Extra[] = Array.isArray(copies) ? copies : Array.from(numbersOf("multipliers.copies", copies));
  return {
    rows: numbersOf("multipliers.rows", rows),
    copies: lists.map((list) => numbersOf("multipliers.copies", list)),
  };
}

/** People read the values by name, so those must be the ones that are checked. */
function requireSameValues(extra: Extra, x: Float64Array | undefined, names: readonly string[] = []): void {
  const stated = recordOf("values", extra);
  const expected = new Map(names.map((name, j) => [name, x?.[j]]));
  const wrong = [...expected.keys(), ...Object.keys(stated)].find((name) => stated[name] !== expected.get(name));
  if (wrong !== undefined) throw new InputError(`The fields "values" and "x" differ in the variable ${wrong}.`);
}
