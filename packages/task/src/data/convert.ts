import { SparseBuilder, type SparseMatrix } from "@minorant/matrix";
import type { ConicProblem, ConicRows, SemidefiniteBlock } from "@minorant/problem";
import { copyEntries, NO_ENTRIES, type StoredEntries, store } from "./entries.js";
import { countAlternatives, withLogic } from "./logic.js";
import { range } from "./selection.js";
import type { StoredInequality, TaskData } from "./task-data.js";

/** The place of entry (i, j), i ≥ j, among the scalars of a lower triangle that is stored column by column. */
export function triangleIndex(order: number, i: number, j: number): number {
  return j * order - (j * (j + 1)) / 2 + i;
}

/** Where the matrix variables lie among the scalars of the problem: after the plain variables. */
export interface Layout {
  readonly variables: number;
  readonly constraints: number;
  readonly orders: readonly number[];
  /** The first scalar of each matrix variable, and last the end of the last one. */
  readonly starts: readonly number[];
}

export function layoutOf({ variables, constraints, matrixVariables }: TaskData): Layout {
  const orders = matrixVariables.items.map(({ order }) => order);
  const starts = [variables.count];
  for (const order of orders) starts.push(starts[starts.length - 1] + (order * (order + 1)) / 2);
  return { variables: variables.count, constraints: constraints.count, orders, starts };
}

/** The problem of a task, sharing nothing with it. The blocks of the matrix variables follow the inequalities. */
export function toProblem(data: TaskData): ConicProblem {
  const { variables, constraints, name, sense, offset } = data;
  const { starts } = layoutOf(data);
  const dimension = starts[starts.length - 1] + countAlternatives(data);
  const extended = (values: Float64Array, fill: number) => {
    const all = new Float64Array(dimension).fill(fill);
    all.set(values);
    return all;
  };
  const costs = extended(variables.view("costs"), 0);
  const integer = variables.view("integer");
  const quadratic = data.quadratic.toSparse(dimension, dimension);
  const variableNames = variables.names.complete(dimension, "x");
  const names = constraints.names.complete(constraints.count, "c");
  return withLogic(data, {
    ...(name !== "" && { name }),
    sense,
    costs,
    offset,
    ...(quadratic.nonzeros > 0 && { quadratic }),
    lower: extended(variables.view("lower"), -Infinity),
    upper: extended(variables.view("upper"), Infinity),
    integers: Int32Array.from(range(0, variables.count).filter((j) => integer[j])),
    ...(variableNames && { variableNames }),
    rows: {
      matrix: withMatrixVariables(data, starts, costs),
      lower: constraints.view("lower").slice(),
      upper: constraints.view("upper").slice(),
      quadratic: [...data.quadraticRows]
        .sort(([a], [b]) => a - b)
        .map(([row, entries]) => {
          const { rows: first, columns: second, values } = copyEntries(entries);
          return { row, first, second, values };
        }),
      ...(names && { names }),
    },
    conic: conicRows(data, dimension),
    semidefinite: [
      ...data.inequalities.items.map(toBlock),
      ...data.matrixVariables.items.map(({ order }, k) => triangleBlock(order, starts[k])),
    ],
  });
}

/** The matrix of the rows. The costs of the matrix variables go into `costs`. ⟨A, X⟩ counts each mirror pair twice. */
function withMatrixVariables(data: TaskData, starts: readonly number[], costs: Float64Array): SparseMatrix {
  const plain = data.matrix.toSparse(data.constraints.count, costs.length);
  if (data.matrixVariables.items.length === 0) return plain;
  const builder = new SparseBuilder();
  builder.addMatrix(0, 0, plain);
  data.matrixVariables.items.forEach(({ order, cost, coefficients }, index) => {
    for (const [row, { rows, columns, values }] of [[-1, cost] as const, ...coefficients]) {
      values.forEach((value, k) => {
        const column = starts[index] + triangleIndex(order, rows[k], columns[k]);
        const weight = rows[k] === columns[k] ? value : 2 * value;
        if (row < 0) costs[column] = weight;
        else builder.add(row, column, weight);
      });
    }
  });
  return builder.build(plain.rows, costs.length);
}

function conicRows({ cones }: TaskData, dimension: number): ConicRows {
  const builder = new SparseBuilder();
  const offsets: number[] = [];
  for (const { matrix, offset } of cones.items) {
    for (let k = 0; k < matrix.values.length; k++)
      builder.add(offsets.length + matrix.rows[k], matrix.columns[k], matrix.values[k]);
    for (const value of offset) offsets.push(value);
  }
  const matrix = builder.build(offsets.length, dimension);
  return { matrix, offset: Float64Array.from(offsets), cones: cones.items.map(({ spec }) => spec) };
}

function toBlock({ order, constant, terms }: StoredInequality): SemidefiniteBlock {
  const matrices = [[-1, constant] as const, ...terms];
  const length = matrices.reduce((sum, [, { values }]) => sum + values.length, 0);
  const block = emptyBlock(order, length);
  let at = 0;
  for (const [variable, { rows, columns, values }] of matrices) {
    block.variables.fill(variable, at, at + values.length);
    block.rows.set(rows, at);
    block.columns.set(columns, at);
    block.values.set(values, at);
    at += values.length;
  }
  return block;
}

function triangleBlock(order: number, first: number): SemidefiniteBlock {
  const block = emptyBlock(order, (order * (order + 1)) / 2);
  block.values.fill(1);
  for (let j = 0, at = 0; j < order; j++) {
    for (let i = j; i < order; i++, at++) [block.variables[at], block.rows[at], block.columns[at]] = [first + at, i, j];
  }
  return block;
}

function emptyBlock(order: number, length: number): SemidefiniteBlock {
  const indices = () => new Int32Array(length);
  return { order, variables: indices(), rows: indices(), columns: indices(), values: new Float64Array(length) };
}

/** Fills an empty task with a valid problem. */
export function fillFromProblem(data: TaskData, problem: ConicProblem): void {
  const { costs, lower, upper, rows, conic, variableNames } = problem;
  data.name = problem.name ?? "";
  data.sense = problem.sense;
  data.offset = problem.offset;
  data.variables.append(costs.length, { costs, lower, upper, names: variableNames });
  data.variables.set(problem.integers, { integer: true });
  data.constraints.append(rows.matrix.rows, { lower: rows.lower, upper: rows.upper, names: rows.names });
  rows.matrix.forEach((value, i, j) => void data.matrix.set(i, j, value));
  problem.quadratic?.forEach((value, i, j) => void data.quadratic.set(i, j, value));
  for (const { row, first, second, values } of rows.quadratic) {
    data.setQuadraticRow(row, store({ rows: first, columns: second, values }));
  }
  const byRow = conic.matrix.transpose();
  let start = 0;
  for (const spec of conic.cones) {
    const end = start + spec.dimension;
    data.cones.items.push({
      spec: { ...spec },
      matrix: rowSlice(byRow, start, end),
      offset: conic.offset.slice(start, end),
    });
    start = end;
  }
  data.inequalities.items = problem.semidefinite.map(fromBlock);
  problem.sets?.forEach(({ type, variables, name = "" }, k) => {
    data.sets.items.push({ type, variables: variables.slice() });
    data.sets.names.set(k, name);
  });
  data.indicators.items = (problem.indicators ?? []).map(({ row, variable, value }) => ({
    constraint: row,
    variable,
    value,
  }));
}

function rowSlice({ columnStarts, rowIndices, values }: SparseMatrix, start: number, end: number): StoredEntries {
  const [from, to] = [columnStarts[start], columnStarts[end]];
  const rows = new Int32Array(to - from);
  for (let i = start; i < end; i++) rows.fill(i - start, columnStarts[i] - from, columnStarts[i + 1] - from);
  return store({ rows, columns: rowIndices.subarray(from, to), values: values.subarray(from, to) });
}

function fromBlock({ order, variables, rows, columns, values }: SemidefiniteBlock): StoredInequality {
  const groups = new Map<number, number[]>();
  variables.forEach((variable, k) => {
    if (!groups.get(variable)?.push(k)) groups.set(variable, [k]);
  });
  const terms = new Map<number, StoredEntries>();
  for (const [variable, group] of groups) {
    const pick = (list: ArrayLike<number>) => group.map((k) => list[k]);
    terms.set(variable, store({ rows: pick(rows), columns: pick(columns), values: pick(values) }));
  }
  const constant = terms.get(-1) ?? NO_ENTRIES;
  terms.delete(-1);
  return { order, constant, terms };
}
