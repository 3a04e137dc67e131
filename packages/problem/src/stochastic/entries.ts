import { InputError } from "@minorant/core";
import { SparseBuilder } from "@minorant/matrix";
import { directoriesOf } from "../blocks/references.js";
import type { ConicProblem } from "../problem.js";
import type { RandomEntry, ScenarioTree, Stages, StochasticProgram } from "./program.js";

export function coreValue(core: ConicProblem, entry: RandomEntry): number {
  switch (entry.kind) {
    case "cost":
      return core.costs[entry.variable];
    case "lower":
    case "upper":
      return core[entry.kind][entry.variable];
    case "rowLower":
      return core.rows.lower[entry.row];
    case "rowUpper":
      return core.rows.upper[entry.row];
    case "coefficient":
      return core.rows.matrix.get(entry.row, entry.variable);
    case "offset":
      return core.offset;
  }
}

/** The stage by which an entry must be known: that of its row, or else of its variable. */
export function stageOf(stages: Stages, entry: RandomEntry): number {
  if ("row" in entry) return stages.rows[entry.row];
  return "variable" in entry ? stages.variables[entry.variable] : stages.names.length - 1;
}

/** Whether an entry is part of the objective. It may then become known after its stage, and its expectation counts. */
export function isCost(entry: RandomEntry): boolean {
  return entry.kind === "cost" || entry.kind === "offset";
}

export function keyOf(entry: RandomEntry): string {
  return `${entry.kind} ${"row" in entry ? entry.row : ""} ${"variable" in entry ? entry.variable : ""}`;
}

export function describeEntry(core: ConicProblem, entry: RandomEntry): string {
  const { rows, variables } = directoriesOf(core);
  switch (entry.kind) {
    case "cost":
      return `cost of ${variables.label(entry.variable)}`;
    case "lower":
    case "upper":
      return `${entry.kind} bound of ${variables.label(entry.variable)}`;
    case "rowLower":
    case "rowUpper":
      return `${entry.kind === "rowLower" ? "lower" : "upper"} side of ${rows.label(entry.row)}`;
    case "coefficient":
      return `coefficient of ${variables.label(entry.variable)} in ${rows.label(entry.row)}`;
    case "offset":
      return "offset of the objective";
  }
}

/** The value of each of the program's `entries` in one scenario of a tree. */
export function scenarioValues(
  { core, entries }: Pick<StochasticProgram, "core" | "entries">,
  tree: ScenarioTree,
  scenario: number,
): Float64Array {
  const count = tree.probabilities.length;
  if (!(Number.isInteger(scenario) && scenario >= 0 && scenario < count)) {
    throw new InputError(`There is no scenario ${scenario} among ${count}.`);
  }
  const values = new Float64Array(entries.length);
  for (let e = 0; e < entries.length; e++) values[e] = coreValue(core, entries[e]);
  for (let k = tree.starts[scenario]; k < tree.starts[scenario + 1]; k++) values[tree.changed[k]] = tree.values[k];
  return values;
}

/**
 * The core with the numbers of one scenario. Its objective is not weighted by the probability. The matrix stores every
 * random coefficient, also where it is zero, so all scenarios have one pattern.
 */
export function scenarioProblem(program: StochasticProgram, tree: ScenarioTree, scenario: number): ConicProblem {
  const { core, entries } = program;
  const values = scenarioValues(program, tree, scenario);
  const vectors = { cost: core.costs.slice(), lower: core.lower.slice(), upper: core.upper.slice() };
  const sides = { rowLower: core.rows.lower.slice(), rowUpper: core.rows.upper.slice() };
  const coefficients = new SparseBuilder();
  let { offset } = core;
  entries.forEach((entry, e) => {
    if (entry.kind === "offset") offset = values[e];
    else if (entry.kind === "coefficient") {
      // Repeated entries are summed in order, so the core's value cancels exactly before the new one is added.
      if (coefficients.length === 0) coefficients.addMatrix(0, 0, core.rows.matrix);
      coefficients.add(entry.row, entry.variable, -coreValue(core, entry));
      coefficients.add(entry.row, entry.variable, values[e]);
    } else if ("row" in entry) sides[entry.kind][entry.row] = values[e];
    else vectors[entry.kind][entry.variable] = values[e];
  });
  const { matrix } = core.rows;
  const rows = {
    ...core.rows,
    matrix: coefficients.length > 0 ? coefficients.build(matrix.rows, matrix.columns) : matrix,
    lower: sides.rowLower,
    upper: sides.rowUpper,
  };
  return { ...core, costs: vectors.cost, lower: vectors.lower, upper: vectors.upper, offset, rows };
}
