import { InputError } from "@minorant/core";
import { forEachIncidence, labelConstraints } from "../blocks/incidence.js";
import { Directory, directoriesOf, type Reference } from "../blocks/references.js";
import type { ConicProblem } from "../problem.js";
import { validateProblem } from "../validate.js";
import { type Changes, EntryList } from "./changes.js";
import type { Distribution } from "./distributions.js";
import { coreValue, stageOf } from "./entries.js";
import type { RandomBlock, RandomEntry, ScenarioTree, Stages, StochasticProgram } from "./program.js";
import { ScenarioTreeBuilder } from "./tree-builder.js";
import { validateStochasticProgram } from "./validate.js";

/** Give either `scenarios`, or any of `independent` and `distributions`. */
export interface StochasticInput {
  readonly core: ConicProblem;
  /** At least two. The variables that no stage names belong to the last. */
  readonly stages: readonly StageInput[];
  readonly scenarios?: readonly ScenarioInput[];
  /** Lists of outcomes. One outcome of each list comes true, independently of the other lists. */
  readonly independent?: readonly (readonly Outcome[])[];
  /** Numbers that each follow a continuous distribution, independently of all others. */
  readonly distributions?: Changes<Distribution>;
}

export interface StageInput {
  readonly name?: string;
  readonly variables?: ArrayLike<Reference>;
  /** A row that no stage names is in the stage of its latest variable, but not in the first if it is random. */
  readonly rows?: ArrayLike<Reference>;
}

/** Differences from the core. If no outcome of a list has a probability, all are equally likely. */
export interface Outcome extends Changes {
  readonly probability?: number;
}

/** The probability is that of the whole path. */
export interface ScenarioInput extends Outcome {
  readonly name?: string;
  /** An earlier scenario, whose numbers this one has where it states none. By default they are the core's. */
  readonly parent?: Reference;
  /** The first stage in which it differs from its parent, by name or counted from 0. By default it is the second. */
  readonly stage?: Reference;
}

/** Probabilities are often written with three or four digits. A sum that is further from 1 is a mistake. */
const ROUNDED_SUM_TOLERANCE = 0.01;

/** Completes and validates a stochastic program. */
export function createStochasticProgram(input: StochasticInput): StochasticProgram {
  const { core, scenarios, independent, distributions } = input ?? {};
  if (!core?.rows) throw new InputError("A stochastic program needs a core, which is a ConicProblem.");
  validateProblem(core);
  if (!(input.stages?.length >= 2)) throw new InputError("A stochastic program needs at least two stages.");
  if (!scenarios === !(independent || distributions)) {
    throw new InputError("A stochastic program needs either scenarios, or independent outcomes and distributions.");
  }
  const list = new EntryList(core);
  const { entries } = list;
  const changes = scenarios?.map(({ name, parent, stage, probability, ...rest }, s) =>
    list.valuesOf(rest, `Scenario ${name ?? s}`),
  );
  const blocks = [
    ...(independent ?? []).map((outcomes, k) => discreteBlock(core, list, outcomes, `list ${k}`)),
    ...list.resolve(distributions ?? {}, "A distribution").map(continuousBlock),
  ];
  const stages = placeInStages(core, input.stages, entries);
  const firstNeed = (block: RandomBlock) =>
    block.entries.reduce((first, e) => Math.min(first, stageOf(stages, entries[e])), stages.names.length - 1);
  const randomness =
    scenarios && changes
      ? growTree({ core, stages, entries }, scenarios, changes)
      : blocks.map((block) => ({ ...block, stage: Math.max(1, firstNeed(block)) }));
  const program = { core, stages, entries, randomness };
  validateStochasticProgram(program);
  return program;
}

function placeInStages(core: ConicProblem, input: readonly StageInput[], entries: readonly RandomEntry[]): Stages {
  const names = input.map((stage, t) => stage?.name ?? String(t));
  const directories = directoriesOf(core);
  const named = (kind: "rows" | "variables") => {
    const stages = new Int32Array(directories[kind].count).fill(-1);
    input.forEach((stage, t) => {
      for (const index of directories[kind].indicesOf(stage?.[kind], `Stage ${names[t]}`)) {
        if (stages[index] >= 0 && stages[index] !== t) {
          throw new InputError(`The ${directories[kind].label(index)} is in two stages.`);
        }
        stages[index] = t;
      }
    });
    return stages;
  };
  const variables = named("variables").map((stage) => (stage < 0 ? names.length - 1 : stage));
  const latest = labelConstraints(core, 0);
  forEachIncidence(core, (kind, constraint, j) => {
    latest[kind][constraint] = Math.max(latest[kind][constraint], variables[j]);
  });
  for (const entry of entries) {
    if (!("row" in entry)) continue;
    latest.rows[entry.row] = Math.max(latest.rows[entry.row], 1, "variable" in entry ? variables[entry.variable] : 0);
  }
  return { names, variables, ...latest, rows: named("rows").map((stage, i) => (stage < 0 ? latest.rows[i] : stage)) };
}

function probabilitiesOf(outcomes: readonly Outcome[], owner: string): Float64Array {
  if (!(outcomes?.length > 0)) throw new InputError(`There must be at least one of ${owner}.`);
  const equal = outcomes.every(({ probability }) => probability === undefined);
  const given = Float64Array.from(outcomes, ({ probability }) => (equal ? 1 / outcomes.length : Number(probability)));
  if (!given.every((p) => p > 0)) throw new InputError(`Each of ${owner} needs a positive probability.`);
  const sum = given.reduce((total, p) => total + p, 0);
  if (Math.abs(sum - 1) <= ROUNDED_SUM_TOLERANCE) return given.map((p) => p / sum);
  throw new InputError(`The probabilities of ${owner} sum to ${sum}, and not to 1.`);
}

function discreteBlock(core: ConicProblem, list: EntryList, outcomes: readonly Outcome[], name: string): RandomBlock {
  const probabilities = probabilitiesOf(outcomes, `the outcomes in ${name}`);
  const changes = outcomes.map(({ probability, ...rest }) => list.valuesOf(rest, `An outcome in ${name}`));
  const entries = [...new Set(changes.flatMap((values) => [...values.keys()]))];
  const values = changes.flatMap((stated) => entries.map((e) => stated.get(e) ?? coreValue(core, list.entries[e])));
  const block = { entries: Int32Array.from(entries), probabilities, values: Float64Array.from(values) };
  return { kind: "discrete", stage: 1, ...block };
}

function continuousBlock([entries, distribution]: [number[], Distribution]): RandomBlock {
  const constants = new Float64Array(entries.length);
  const terms = [{ distribution, weights: constants.map(() => 1) }];
  return { kind: "continuous", stage: 1, entries: Int32Array.from(entries), constants, terms };
}

function growTree(
  frame: Omit<StochasticProgram, "randomness">,
  scenarios: readonly ScenarioInput[],
  changes: Map<number, number>[],
): ScenarioTree {
  const probabilities = probabilitiesOf(scenarios, "the scenarios");
  const names = scenarios.map(({ name }, s) => name ?? String(s));
  const parents = new Directory("scenario", scenarios.length, names);
  const stages = new Directory("stage", frame.stages.names.length, frame.stages.names);
  const builder = new ScenarioTreeBuilder(frame);
  // A node is labelled by the scenario that made it, and the core's own nodes by −1.
  const paths: number[][] = [];
  scenarios.forEach((scenario, s) => {
    const owner = `Scenario ${names[s]}`;
    const parent = scenario.parent === undefined ? -1 : parents.indexOf(scenario.parent, owner);
    if (parent >= s) throw new InputError(`${owner} must come after its parent.`);
    const branch = Math.max(1, stages.indexOf(scenario.stage ?? 1, owner));
    paths.push(frame.stages.names.map((_, t) => (t >= branch ? s : (paths[parent]?.[t] ?? -1))));
    if (parent >= 0) changes[s] = new Map([...changes[parent], ...changes[s]]);
    builder.add(probabilities[s], paths[s], changes[s]);
  });
  return builder.build(scenarios.some(({ name }) => name !== undefined) ? names : undefined);
}
