import { LimitError } from "@minorant/core";
import { GrowableArray, SparseBuilder } from "@minorant/matrix";
import type { ConeSpec, ConicProblem, QuadraticTerm, SemidefiniteBlock } from "../problem.js";
import { scenarioProblem } from "./entries.js";
import { TreeLayout } from "./layout.js";
import type { ScenarioTree, StochasticProgram } from "./program.js";
import { listScenarios } from "./scenarios.js";

/** Variables, rows and coefficients together. With their names, this many fill about 2 GB. */
const MAX_SIZE = 30_000_000;

/**
 * The program as one problem, with a copy of each stage for each of its nodes. Variables and rows are ordered by stage,
 * then by node, then as in the core. After the first stage, the copy of `x` is named `x@` and the name of the node's
 * first scenario, or its number counted from 1.
 */
export function deterministicEquivalent(program: StochasticProgram, tree = listScenarios(program)): ConicProblem {
  const { core, stages } = program;
  const variables = new TreeLayout(stages.variables, tree);
  const rows = new TreeLayout(stages.rows, tree);
  requireRoom(program, tree, variables, rows);
  const [costs, lower, upper] = [0, 0, 0].map(() => new Float64Array(variables.count));
  const [rowLower, rowUpper] = [0, 0].map(() => new Float64Array(rows.count));
  const integers = new GrowableArray(Int32Array);
  const matrix = new SparseBuilder();
  const products = new SparseBuilder();
  const terms: QuadraticTerm[] = [];
  let offset = 0;
  tree.probabilities.forEach((probability, s) => {
    const scenario = scenarioProblem(program, tree, s);
    offset += probability * scenario.offset;
    scenario.costs.forEach((cost, j) => {
      const copy = variables.indexOf(j, s);
      costs[copy] += probability * cost;
      lower[copy] = scenario.lower[j];
      upper[copy] = scenario.upper[j];
    });
    for (const j of core.integers) if (variables.isNew(j, s)) integers.push(variables.indexOf(j, s));
    core.quadratic?.forEach((value, i, j) => {
      const [a, b] = [variables.indexOf(i, s), variables.indexOf(j, s)];
      products.add(Math.max(a, b), Math.min(a, b), probability * value);
    });
    scenario.rows.lower.forEach((side, i) => {
      rowLower[rows.indexOf(i, s)] = side;
      rowUpper[rows.indexOf(i, s)] = scenario.rows.upper[i];
    });
    scenario.rows.matrix.forEach((value, i, j) => {
      if (value !== 0 && rows.isNew(i, s)) matrix.add(rows.indexOf(i, s), variables.indexOf(j, s), value);
    });
    for (const { row, values, ...pairs } of core.rows.quadratic) {
      if (!rows.isNew(row, s)) continue;
      const [a, b] = [pairs.first, pairs.second].map((indices) => indices.map((j) => variables.indexOf(j, s)));
      const first = a.map((j, k) => Math.max(j, b[k]));
      terms.push({ row: rows.indexOf(row, s), first, second: a.map((j, k) => Math.min(j, b[k])), values });
    }
  });
  const isRandomOffset = program.entries.some(({ kind }) => kind === "offset");
  return {
    ...(core.name !== undefined && { name: core.name }),
    sense: core.sense,
    costs,
    offset: isRandomOffset ? offset : core.offset,
    ...(core.quadratic && { quadratic: products.build(variables.count, variables.count) }),
    lower,
    upper,
    integers: integers.toArray().sort(),
    ...(core.variableNames && { variableNames: variables.name(core.variableNames) }),
    rows: {
      matrix: matrix.build(rows.count, variables.count),
      lower: rowLower,
      upper: rowUpper,
      quadratic: terms,
      ...(core.rows.names && { names: rows.name(core.rows.names) }),
    },
    conic: copyCones(program, tree, variables),
    semidefinite: copyInequalities(program, tree, variables),
  };
}

function requireRoom({ core }: StochasticProgram, tree: ScenarioTree, variables: TreeLayout, rows: TreeLayout): void {
  let size = variables.count + rows.count;
  core.rows.matrix.forEach((_, i) => {
    size += rows.copiesOf(i);
  });
  if (size <= MAX_SIZE) return;
  throw new LimitError(
    `The deterministic equivalent of ${tree.probabilities.length} scenarios would have ${size} variables, rows and ` +
      `coefficients, but the limit is ${MAX_SIZE}. Decompose the program instead.`,
  );
}

function copyCones(
  { core, stages }: StochasticProgram,
  tree: ScenarioTree,
  variables: TreeLayout,
): ConicProblem["conic"] {
  const copies = new TreeLayout(stages.cones, tree);
  const byRow = core.conic.matrix.transpose();
  const matrix = new SparseBuilder();
  const offset: number[] = [];
  const cones: ConeSpec[] = [];
  for (let s = 0; s < tree.probabilities.length; s++) {
    let firstRow = 0;
    core.conic.cones.forEach((cone, c) => {
      const end = firstRow + cone.dimension;
      if (copies.isNew(c, s)) {
        cones.push(cone);
        for (let i = firstRow; i < end; i++) {
          for (let k = byRow.columnStarts[i]; k < byRow.columnStarts[i + 1]; k++) {
            matrix.add(offset.length, variables.indexOf(byRow.rowIndices[k], s), byRow.values[k]);
          }
          offset.push(core.conic.offset[i]);
        }
      }
      firstRow = end;
    });
  }
  return { matrix: matrix.build(offset.length, variables.count), offset: Float64Array.from(offset), cones };
}

function copyInequalities(program: StochasticProgram, tree: ScenarioTree, variables: TreeLayout): SemidefiniteBlock[] {
  const copies = new TreeLayout(program.stages.semidefinite, tree);
  const blocks: SemidefiniteBlock[] = [];
  for (let s = 0; s < tree.probabilities.length; s++) {
    program.core.semidefinite.forEach((block, k) => {
      if (!copies.isNew(k, s)) return;
      blocks.push({ ...block, variables: block.variables.map((j) => (j < 0 ? j : variables.indexOf(j, s))) });
    });
  }
  return blocks;
}
