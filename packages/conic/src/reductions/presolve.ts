import { addScaled, dot, multiply, multiplySymmetric, multiplyTransposed } from "@minorant/linalg";
import { SparseMatrix } from "@minorant/matrix";
import type { ConicProblem, Duals, SemidefiniteBlock } from "@minorant/problem";
import { PresolveRules } from "./presolve-rules.js";
import { blockEntry, type Point, type Reduction } from "./reduction.js";

/** The problem without the rows and variables that `PresolveRules` removes, if it removes any. */
export function presolve(problem: ConicProblem): Reduction | undefined {
  const rules = new PresolveRules(problem).run();
  if (rules.changes === 0) return undefined;
  const columns = new Survivors(rules.fixed);
  const rows = new Survivors(rules.dropped);
  const values = rules.lower.map((value, j) => (rules.fixed[j] ? value : 0));
  return {
    problem: reduced(problem, rules, rows, columns, values),
    reduce({ x, duals }) {
      // A row that became bounds hands its multiplier to them.
      const dropped = duals.rows.map((value, i) => (rules.dropped[i] ? value : 0));
      const bounds = addScaled(1, duals.bounds, multiplyTransposed(problem.rows.matrix, dropped));
      return { x: columns.pick(x), duals: { ...duals, rows: rows.pick(duals.rows), bounds: columns.pick(bounds) } };
    },
    restore(point, weight) {
      const x = columns.spread(point.x, addScaled(weight, values, new Float64Array(values.length)));
      const duals = { ...point.duals, rows: rows.spread(point.duals.rows, new Float64Array(rules.dropped.length)) };
      const bounds = columns.spread(duals.bounds, reducedCosts(problem, { x, duals }, weight));
      return { x, duals: transferBounds(rules, { ...duals, bounds }) };
    },
  };
}

/** The indices that are left. */
class Survivors {
  readonly indices: number[] = [];
  /** The new number of each index, or −1. */
  readonly places: Int32Array;

  constructor(removed: Uint8Array) {
    this.places = new Int32Array(removed.length);
    for (let i = 0; i < removed.length; i++) this.places[i] = removed[i] ? -1 : this.indices.push(i) - 1;
  }

  pick(values: Float64Array): Float64Array {
    const result = new Float64Array(this.indices.length);
    for (let k = 0; k < result.length; k++) result[k] = values[this.indices[k]];
    return result;
  }

  spread(values: Float64Array, into: Float64Array): Float64Array {
    for (let k = 0; k < values.length; k++) into[this.indices[k]] = values[k];
    return into;
  }
}

function reduced(
  { costs, offset, quadratic, rows: { matrix }, conic, semidefinite }: ConicProblem,
  rules: PresolveRules,
  rows: Survivors,
  columns: Survivors,
  values: Float64Array,
): ConicProblem {
  const activity = multiply(matrix, values);
  const curvature = quadratic ? multiplySymmetric(quadratic, values) : new Float64Array(values.length);
  return {
    sense: "minimize",
    offset: offset + dot(costs, values) + dot(curvature, values) / 2,
    costs: columns.pick(addScaled(1, costs, curvature)),
    quadratic: quadratic && submatrix(quadratic, columns, columns),
    lower: columns.pick(rules.lower),
    upper: columns.pick(rules.upper),
    integers: new Int32Array(0),
    rows: {
      matrix: submatrix(matrix, rows, columns),
      lower: rows.pick(addScaled(-1, activity, rules.rowLower)),
      upper: rows.pick(addScaled(-1, activity, rules.rowUpper)),
      quadratic: [],
    },
    conic: {
      matrix: submatrix(conic.matrix, new Survivors(new Uint8Array(conic.matrix.rows)), columns),
      offset: addScaled(1, conic.offset, multiply(conic.matrix, values)),
      cones: conic.cones,
    },
    semidefinite: semidefinite.map((block) => substitute(block, columns.places, values)),
  };
}

function submatrix(matrix: SparseMatrix, rows: Survivors, columns: Survivors): SparseMatrix {
  const starts = new Int32Array(columns.indices.length + 1);
  const indices = new Int32Array(matrix.nonzeros);
  const values = new Float64Array(matrix.nonzeros);
  let end = 0;
  columns.indices.forEach((j, column) => {
    for (let k = matrix.columnStarts[j]; k < matrix.columnStarts[j + 1]; k++) {
      const row = rows.places[matrix.rowIndices[k]];
      if (row < 0 || matrix.values[k] === 0) continue;
      indices[end] = row;
      values[end++] = matrix.values[k];
    }
    starts[column + 1] = end;
  });
  const { length } = columns.indices;
  return new SparseMatrix(rows.indices.length, length, starts, indices.subarray(0, end), values.subarray(0, end));
}

/** Moves the matrices of fixed variables into F₀. */
function substitute(block: SemidefiniteBlock, places: Int32Array, fixedValues: Float64Array): SemidefiniteBlock {
  const { variables } = block;
  return {
    ...block,
    variables: variables.map((j) => (j < 0 ? j : places[j])),
    values: block.values.map((value, k) => (places[variables[k]] === -1 ? -value * fixedValues[variables[k]] : value)),
  };
}

/** What the multipliers of the bounds have to be, given all others. */
export function reducedCosts(problem: ConicProblem, { x, duals }: Point, weight: number): Float64Array {
  const costs = multiplyTransposed(problem.rows.matrix, duals.rows, { alpha: -1 });
  multiplyTransposed(problem.conic.matrix, duals.conic, { into: costs, alpha: -1, beta: 1 });
  if (problem.quadratic) multiplySymmetric(problem.quadratic, x, { into: costs, alpha: weight, beta: 1 });
  problem.semidefinite.forEach(({ variables, rows, columns, values }, block) => {
    for (let k = 0; k < values.length; k++) {
      if (variables[k] < 0) continue;
      const entry = blockEntry(duals.semidefinite[block], rows[k], columns[k]);
      costs[variables[k]] -= (rows[k] === columns[k] ? 1 : 2) * values[k] * entry;
    }
  });
  return addScaled(weight, problem.costs, costs);
}

/** Last to first, gives each row that became bounds the least multiplier that relieves those bounds of theirs. */
function transferBounds({ transfers, byRow }: PresolveRules, duals: Duals): Duals {
  const { columnStarts, rowIndices, values } = byRow;
  const { bounds, rows } = duals;
  for (const { row, side, entries } of transfers.toReversed()) {
    const ratio = (k: number) => (side * bounds[rowIndices[k]]) / values[k];
    const binding = entries.reduce((best, k) => (ratio(k) > ratio(best) ? k : best), entries[0]);
    if (!(ratio(binding) > 0)) continue;
    const multiplier = side * ratio(binding);
    rows[row] += multiplier;
    for (let k = columnStarts[row]; k < columnStarts[row + 1]; k++) bounds[rowIndices[k]] -= multiplier * values[k];
    bounds[rowIndices[binding]] = 0;
  }
  return duals;
}
