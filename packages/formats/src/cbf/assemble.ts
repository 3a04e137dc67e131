import type { ConeSpec, ConicProblem, SemidefiniteBlock } from "@minorant/problem";
import { toBlock, toMatrix } from "../assemble.js";
import { Draft } from "../draft.js";
import { Entries } from "../input/entries.js";
import type { Scanner } from "../input/scanner.js";
import type { Domain } from "./cones.js";

/** A CBF file as it stands, with the entries of matrix variables numbered after the scalar variables. */
export interface CbfData {
  readonly sense: ConicProblem["sense"];
  readonly offset: number;
  readonly variables: readonly Domain[];
  readonly constraints: readonly Domain[];
  readonly matrixOrders: readonly number[];
  readonly blockOrders: readonly number[];
  readonly integers: readonly number[];
  readonly objective: Entries;
  readonly linear: Entries;
  readonly constants: Entries;
  /** Has a hole for a block without entries. */
  readonly blocks: readonly (Entries | undefined)[];
}

interface Cones {
  readonly entries: Entries;
  readonly offset: number[];
  readonly cones: ConeSpec[];
}

export function assembleCbf(scanner: Scanner, data: CbfData): ConicProblem {
  const { objective, linear, constants, blocks } = data;
  for (const entries of [objective, linear, constants, ...blocks]) {
    entries?.refuseRepeats(() => "The coordinate");
    entries?.dropZeros();
  }
  const draft = new Draft(scanner);
  const conic: Cones = { entries: new Entries(scanner), offset: [], cones: [] };
  addConstraints(data, draft, conic);
  addVariables(data.variables, draft, conic);
  const semidefinite = [
    ...data.blockOrders.map((order, k) => toBlock(blocks[k] ?? new Entries(scanner, 0), order)),
    ...data.matrixOrders.map((order) => addMatrixVariable(order, draft)),
  ];
  draft.sense = data.sense;
  draft.offset = data.offset;
  for (let k = 0; k < objective.count; k++) draft.costs[objective.columns[k]] = objective.values[k];
  for (const variable of data.integers) draft.integers.add(variable);
  const matrix = toMatrix(conic.entries, conic.offset.length, draft.costs.length);
  return {
    ...draft.finish(),
    conic: { matrix, offset: Float64Array.from(conic.offset), cones: conic.cones },
    semidefinite,
  };
}

/** Sends each row a'x + b to the ranged rows or to the conic rows. */
function addConstraints({ constraints, constants, linear }: CbfData, draft: Draft, conic: Cones): void {
  const b: number[] = [];
  for (let k = 0; k < constants.count; k++) b[constants.rows[k]] = constants.values[k];
  const targets: Entries[] = [];
  const places: number[] = [];
  for (const domain of constraints) {
    if ("kind" in domain) conic.cones.push(domain);
    for (let k = 0; k < domain.dimension; k++) {
      const constant = b[places.length] ?? 0;
      targets.push("kind" in domain ? conic.entries : draft.linear);
      places.push(
        "kind" in domain
          ? conic.offset.push(constant) - 1
          : draft.addRow(domain.lower - constant, domain.upper - constant),
      );
    }
  }
  const { count, rows, columns, values } = linear;
  for (let k = 0; k < count; k++) targets[rows[k]].add(places[rows[k]], columns[k], values[k]);
}

function addVariables(domains: readonly Domain[], draft: Draft, conic: Cones): void {
  for (const domain of domains) {
    if ("kind" in domain) conic.cones.push(domain);
    for (let k = 0; k < domain.dimension; k++) {
      if ("kind" in domain) conic.entries.add(conic.offset.push(0) - 1, draft.addVariable(-Infinity), 1);
      else draft.addVariable(domain.lower, domain.upper);
    }
  }
}

function addMatrixVariable(order: number, draft: Draft): SemidefiniteBlock {
  const count = (order * (order + 1)) / 2;
  const [variables, rows, columns] = [new Int32Array(count), new Int32Array(count), new Int32Array(count)];
  for (let i = 0, k = 0; i < order; i++) {
    for (let j = 0; j <= i; j++, k++) {
      variables[k] = draft.addVariable(-Infinity);
      rows[k] = i;
      columns[k] = j;
    }
  }
  return { order, variables, rows, columns, values: new Float64Array(count).fill(1) };
}
