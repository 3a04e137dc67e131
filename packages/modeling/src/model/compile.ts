import { GrowableArray, SparseBuilder, SparseMatrix } from "@minorant/matrix";
import { BlockBuilder, type ConeSpec, type ConicProblem, type SemidefiniteBlock } from "@minorant/problem";
import { indicesOf, type Shape } from "../algebra/shape.js";
import { coefficientOf, countOf, evaluate, NONE, type Terms } from "../algebra/terms.js";
import { requireRoles, requireValid } from "./rules.js";
import type { Block, Relation, Store } from "./store.js";

export interface Objective {
  readonly sense: ConicProblem["sense"];
  readonly terms: Terms;
}

export function requireConvexObjective(store: Store, { sense, terms }: Objective, values?: Float64Array): void {
  const label = `The problem to ${sense === "minimize" ? "minimise" : "maximise"} this objective`;
  requireRoles(store, { label, terms }, () => (sense === "minimize" ? "convex" : "concave"), values);
}

/** Turns a model, with the present values of its parameters, into a conic problem in one pass over its terms. */
export class Compilation {
  readonly problem: ConicProblem;
  /** The column of each variable, or −1 for one that is not in the problem. */
  readonly columns: Int32Array;
  /** The first row, the first conic row or the block of each relation. */
  readonly places = new Map<Relation, number>();
  readonly parameterValues: Float64Array;
  private readonly relations: Relation[];
  private readonly reached = new Set<Block>();
  private readonly rows = {
    matrix: new SparseBuilder(),
    lower: new GrowableArray(Float64Array),
    upper: new GrowableArray(Float64Array),
  };
  private readonly conic = {
    matrix: new SparseBuilder(),
    offset: new GrowableArray(Float64Array),
    cones: [] as ConeSpec[],
  };
  private readonly semidefinite: SemidefiniteBlock[] = [];
  private dimension = 0;

  constructor(
    private readonly store: Store,
    objective: Objective,
  ) {
    this.parameterValues = store.parameterValues.toArray();
    this.relations = [...store.relations];
    store.requireValues(objective.terms);
    requireConvexObjective(store, objective, this.parameterValues);
    objective.terms.variables.forEach((id) => {
      if (id !== NONE && !store.blockOf(id).atom?.squares) this.reach(id);
    });
    // The list grows while it is read, by the relations of the functions that are met.
    for (const { terms } of this.relations) for (const id of terms.variables) if (id !== NONE) this.reach(id);
    this.columns = store.blockIndices.toArray().map((index, id) => {
      const block = store.blocks[index];
      return store.removed.data[id] || ((block.atom || block.auxiliary) && !this.reached.has(block))
        ? -1
        : this.dimension++;
    });
    for (const relation of this.relations) this.add(relation);
    this.problem = this.assemble(objective);
  }

  /** The problem with names such as `x[2,0]`, where the model has any. */
  named(): ConicProblem {
    const { problem, store, columns } = this;
    const variableNames = Array.from(problem.costs, (_, j) => `_x${j}`);
    const names = Array.from(problem.rows.lower, (_, i) => `_c${i}`);
    for (const { name, first, count, shape } of store.blocks) {
      for (let k = 0; name && k < count; k++)
        if (columns[first + k] >= 0) variableNames[columns[first + k]] = entryName(name, shape, k);
    }
    for (const [{ name, shape, set, terms }, first] of this.places) {
      for (let k = 0; name && set.kind === "range" && k < countOf(terms); k++)
        names[first + k] = entryName(name, shape, k);
    }
    return { ...problem, variableNames, rows: { ...problem.rows, names } };
  }

  private reach(variable: number): void {
    const block = this.store.blockOf(variable);
    if (!(block.atom || block.auxiliary) || this.reached.has(block)) return;
    this.reached.add(block);
    this.relations.push(...(block.atom?.relations ?? []));
  }

  private add(relation: Relation): void {
    const { terms, set, shape } = relation;
    const { rows, conic, store } = this;
    store.requireValues(terms);
    if (terms.parameters.some((id) => id !== NONE)) requireValid(store, relation, this.parameterValues);
    if (set.kind === "semidefinite") {
      this.places.set(relation, this.semidefinite.push(this.blockOf(terms, shape[0])) - 1);
    } else if (set.kind === "cones") {
      this.places.set(relation, conic.offset.length);
      conic.offset.append(this.write(terms, conic.matrix, conic.offset.length));
      for (let k = 0; k < countOf(terms); k += set.cone.dimension) conic.cones.push(set.cone);
    } else {
      this.places.set(relation, rows.lower.length);
      const constants = this.write(terms, rows.matrix, rows.lower.length);
      const [lower, upper] = [this.numbers(set.lower, -Infinity), this.numbers(set.upper, Infinity)];
      constants.forEach((constant, k) => {
        rows.lower.push(lower[k % lower.length] - constant);
        rows.upper.push(upper[k % upper.length] - constant);
      });
    }
  }

  /** Writes each sum as a row, and returns the constants. */
  private write(terms: Terms, matrix: SparseBuilder, firstRow: number): Float64Array {
    const { starts, variables } = terms;
    const constants = new Float64Array(countOf(terms));
    for (let i = 0; i < constants.length; i++) {
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        const value = coefficientOf(terms, k, this.parameterValues);
        if (variables[k] === NONE) constants[i] += value;
        else if (this.columns[variables[k]] >= 0 && value !== 0)
          matrix.add(firstRow + i, this.columns[variables[k]], value);
      }
    }
    return constants;
  }

  private numbers(bound: Terms | undefined, missing: number): ArrayLike<number> {
    if (!bound) return [missing];
    this.store.requireValues(bound);
    return evaluate(bound, this.parameterValues, () => NaN);
  }

  private blockOf(terms: Terms, order: number): SemidefiniteBlock {
    const builder = new BlockBuilder({ keepsZeros: true });
    const sums = new Map<number, number>();
    for (let i = 0; i < order; i++) {
      for (let j = 0; j <= i; j++, sums.clear()) {
        for (let k = terms.starts[i * order + j]; k < terms.starts[i * order + j + 1]; k++) {
          const id = terms.variables[k];
          if (id === NONE || this.columns[id] >= 0)
            sums.set(id, (sums.get(id) ?? 0) + coefficientOf(terms, k, this.parameterValues));
        }
        for (const [id, value] of sums) {
          if (id === NONE) builder.add(-1, i, j, -value);
          else builder.add(this.columns[id], i, j, value);
        }
      }
    }
    return builder.build(order);
  }

  private assemble({ sense, terms }: Objective): ConicProblem {
    const { store, rows, conic, columns } = this;
    const curvatures: number[] = new Array(this.dimension).fill(0);
    const costs = new Float64Array(this.dimension);
    let offset = 0;
    terms.variables.forEach((id, k) => {
      const value = coefficientOf(terms, k, this.parameterValues);
      const atom = id === NONE ? undefined : store.blockOf(id).atom;
      if (id === NONE) offset += value;
      else if (atom?.squares) this.addSquares(atom.argument, value, curvatures);
      else if (columns[id] >= 0) costs[columns[id]] += value;
    });
    const dimension = curvatures.length;
    const [lower, upper, allCosts] = [-Infinity, Infinity, 0].map((fill) => new Float64Array(dimension).fill(fill));
    allCosts.set(costs);
    for (const block of store.blocks) this.writeBounds(block, lower, upper);
    return {
      sense,
      costs: allCosts,
      offset,
      ...(dimension > this.dimension && { quadratic: diagonal(curvatures, this.dimension) }),
      lower,
      upper,
      integers: columns.filter((column, id) => column >= 0 && store.integer.data[id]),
      rows: {
        matrix: rows.matrix.build(rows.lower.length, dimension),
        lower: rows.lower.toArray(),
        upper: rows.upper.toArray(),
        quadratic: [],
      },
      conic: {
        matrix: conic.matrix.build(conic.offset.length, dimension),
        offset: conic.offset.toArray(),
        cones: conic.cones,
      },
      semidefinite: this.semidefinite,
    };
  }

  /** weight·‖a‖² as y'Qy/2, with new variables y = a. That keeps its sparsity, and more digits than a cone does. */
  private addSquares(argument: Terms, weight: number, curvatures: number[]): void {
    const { matrix, lower, upper } = this.rows;
    this.store.requireValues(argument);
    for (const constant of this.write(argument, matrix, lower.length)) {
      matrix.add(lower.length, curvatures.push(2 * weight) - 1, -1);
      lower.push(-constant);
      upper.push(-constant);
    }
  }

  private writeBounds(block: Block, lower: Float64Array, upper: Float64Array): void {
    const columns = this.columns.subarray(block.first, block.first + block.count);
    if (!(block.lower || block.upper) || columns.every((column) => column < 0)) return;
    const [least, most] = [this.numbers(block.lower, -Infinity), this.numbers(block.upper, Infinity)];
    columns.forEach((column, k) => {
      if (column >= 0) [lower[column], upper[column]] = [least[k % least.length], most[k % most.length]];
    });
  }
}

/** The diagonal matrix of the values from `first` on. */
function diagonal(values: readonly number[], first: number): SparseMatrix {
  const indices = Int32Array.from(values.keys()).subarray(first);
  return SparseMatrix.fromTriplets(values.length, values.length, indices, indices, values.slice(first));
}

function entryName(name: string, shape: Shape, position: number): string {
  return shape.length === 0 ? name : `${name}[${indicesOf(shape, position)}]`;
}
