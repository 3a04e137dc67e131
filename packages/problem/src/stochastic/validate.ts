import { InputError } from "@minorant/core";
import { CONSTRAINT_KINDS, forEachIncidence } from "../blocks/incidence.js";
import { directoriesOf } from "../blocks/references.js";
import { hasLogic } from "../logic.js";
import { requireLength, validateProblem } from "../validate.js";
import { validateDistribution } from "./distributions.js";
import { coreValue, describeEntry, isCost, keyOf, stageOf } from "./entries.js";
import { isTree, type RandomBlock, type ScenarioTree, type StochasticProgram } from "./program.js";

/** Stored probabilities have been divided by their sum, so only the rounding of a long sum remains. */
const PROBABILITY_SUM_TOLERANCE = 1e-9;

const ENTRY_KINDS: readonly string[] = ["cost", "lower", "upper", "rowLower", "rowUpper", "coefficient", "offset"];

/** Throws an `InputError` that names the first fault of a stochastic program. */
export function validateStochasticProgram(program: StochasticProgram): void {
  validateProblem(program.core);
  if (hasLogic(program.core)) throw new InputError("The core of a stochastic program cannot have sets or indicators.");
  validateStages(program);
  validateEntries(program);
  if (isTree(program.randomness)) validateTree(program, program.randomness);
  else validateBlocks(program, program.randomness);
}

function validateStages({ core, stages }: StochasticProgram): void {
  const { names } = stages;
  if (names.length < 2) throw new InputError("A stochastic program needs at least two stages.");
  const directories = directoriesOf(core);
  for (const kind of [...CONSTRAINT_KINDS, "variables"] as const) {
    requireLength(`stages of ${kind}`, stages[kind], directories[kind].count);
    const stray = stages[kind].findIndex((stage) => !(stage >= 0 && stage < names.length));
    if (stray >= 0) throw new InputError(`The ${directories[kind].label(stray)} is in no stage.`);
  }
  forEachIncidence(core, (kind, constraint, j) => {
    if (stages.variables[j] <= stages[kind][constraint]) return;
    const early = `${directories[kind].label(constraint)} of stage ${names[stages[kind][constraint]]}`;
    const late = `${directories.variables.label(j)} of the later stage ${names[stages.variables[j]]}`;
    throw new InputError(`The ${early} has the ${late}.`);
  });
}

function validateEntries({ core, stages, entries }: StochasticProgram): void {
  const { rows, variables } = directoriesOf(core);
  const seen = new Set<string>();
  for (const entry of entries) {
    if (!ENTRY_KINDS.includes(entry.kind)) throw new InputError(`"${entry.kind}" is no kind of random entry.`);
    if ("row" in entry) rows.indexOf(entry.row, "A random entry");
    if ("variable" in entry) variables.indexOf(entry.variable, "A random entry");
    if (seen.has(keyOf(entry))) throw new InputError(`The ${describeEntry(core, entry)} is listed twice.`);
    seen.add(keyOf(entry));
    if (entry.kind === "coefficient" && stages.variables[entry.variable] > stages.rows[entry.row]) {
      throw new InputError(`The ${describeEntry(core, entry)} puts a variable in a row of an earlier stage.`);
    }
  }
}

function validateValue({ core, entries }: StochasticProgram, e: number, value: number): void {
  if (entries[e] === undefined) throw new InputError(`There is no random entry ${e}.`);
  if (Number.isFinite(value)) return;
  const { kind } = entries[e];
  if (value === -Infinity && (kind === "lower" || kind === "rowLower")) return;
  if (value === Infinity && (kind === "upper" || kind === "rowUpper")) return;
  throw new InputError(`The ${describeEntry(core, entries[e])} cannot be ${value}.`);
}

function validateProbabilities(owner: string, probabilities: Float64Array): void {
  if (!probabilities.every((p) => p > 0)) throw new InputError(`The probabilities of ${owner} must be positive.`);
  const sum = probabilities.reduce((total, p) => total + p, 0);
  if (Math.abs(sum - 1) <= PROBABILITY_SUM_TOLERANCE) return;
  throw new InputError(`The probabilities of ${owner} sum to ${sum}, and not to 1.`);
}

function validateTree(program: StochasticProgram, tree: ScenarioTree): void {
  const { probabilities, nodes, starts, changed, values, names } = tree;
  const count = probabilities.length;
  validateProbabilities("the scenarios", probabilities);
  if (names) requireLength("names of scenarios", names, count);
  requireLength("starts of scenarios", starts, count + 1);
  requireLength("changed entries", changed, starts[count]);
  requireLength("changed values", values, starts[count]);
  for (let k = 0; k < changed.length; k++) validateValue(program, changed[k], values[k]);
  requireLength("lists of nodes", nodes, program.stages.names.length);
  nodes.forEach((path, stage) => {
    requireLength("nodes in a stage", path, count);
    const firstScenarios: number[] = [];
    path.forEach((node, s) => {
      if (node === firstScenarios.length && (stage > 0 || s === 0)) firstScenarios.push(s);
      const first = firstScenarios[node];
      if (first === undefined || (stage > 0 && nodes[stage - 1][first] !== nodes[stage - 1][s])) {
        throw new InputError(`The nodes of scenario ${names?.[s] ?? s} are no path of a tree.`);
      }
      if (first !== s) requireAgreement(program, tree, stage, first, s);
    });
  });
}

function requireAgreement(program: StochasticProgram, tree: ScenarioTree, stage: number, a: number, b: number): void {
  const { core, stages, entries } = program;
  const changesOf = (s: number) => {
    const changes = new Map<number, number>();
    for (let k = tree.starts[s]; k < tree.starts[s + 1]; k++) {
      if (stageOf(stages, entries[tree.changed[k]]) === stage) changes.set(tree.changed[k], tree.values[k]);
    }
    return changes;
  };
  const [first, second] = [changesOf(a), changesOf(b)];
  for (const e of [...first.keys(), ...second.keys()]) {
    const usual = coreValue(core, entries[e]);
    if ((first.get(e) ?? usual) === (second.get(e) ?? usual)) continue;
    const both = `Scenarios ${tree.names?.[a] ?? a} and ${tree.names?.[b] ?? b}`;
    const what = describeEntry(core, entries[e]);
    throw new InputError(`${both} have not parted by stage ${stages.names[stage]}, but they differ in its ${what}.`);
  }
}

function validateBlocks(program: StochasticProgram, blocks: readonly RandomBlock[]): void {
  const { core, stages, entries } = program;
  const uses = new Int32Array(entries.length);
  for (const block of blocks) {
    const width = block.entries.length;
    if (width === 0) throw new InputError("A random block needs at least one entry.");
    for (const e of block.entries) validateValue(program, e, 0);
    const owner = `the ${describeEntry(core, entries[block.entries[0]])}`;
    if (!(block.stage >= 1 && block.stage < stages.names.length)) {
      throw new InputError(`The value of ${owner} must become known in a stage after the first.`);
    }
    for (const e of block.entries) {
      uses[e]++;
      const stage = stageOf(stages, entries[e]);
      if (stage >= block.stage || isCost(entries[e])) continue;
      const needed = `${describeEntry(core, entries[e])} is needed in stage ${stages.names[stage]}`;
      throw new InputError(`The ${needed}, but it becomes known only in stage ${stages.names[block.stage]}.`);
    }
    const values = block.kind === "discrete" ? block.values : block.constants;
    requireLength(`values of ${owner}`, values, width * (block.kind === "discrete" ? block.probabilities.length : 1));
    for (let k = 0; k < values.length; k++) validateValue(program, block.entries[k % width], values[k]);
    if (block.kind === "discrete") validateProbabilities(owner, block.probabilities);
    for (const { distribution, weights } of block.kind === "continuous" ? block.terms : []) {
      validateDistribution(distribution);
      requireLength(`weights of ${owner}`, weights, width);
      if (!weights.every(Number.isFinite)) throw new InputError(`The weights of ${owner} must be finite.`);
    }
  }
  const e = uses.findIndex((count) => count !== 1);
  if (e < 0) return;
  throw new InputError(`The ${describeEntry(core, entries[e])} must be in one random block, but it is in ${uses[e]}.`);
}
