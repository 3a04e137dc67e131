import { multiply, multiplySymmetric } from "@minorant/linalg";
import type { BlockDual, ConicProblem, Duals, Solution } from "@minorant/problem";
import { countOf, unitTerms } from "../algebra/terms.js";
import type { Outcome, Store } from "../model/store.js";
import type { Relation } from "../model/stored-relation.js";
import type { Compilation } from "./compilation.js";

/** A guess in the terms of the model. NaN or `undefined` leaves a part open. */
export interface Guess {
  levelOf(variable: number): number;
  readonly duals?: {
    ofVariable(variable: number): number;
    of(relation: Relation): Float64Array | undefined;
  };
}

/** What the user gave with `setStart` and `setDualStart`, if anything. */
export function givenGuess(store: Store): Guess | undefined {
  const { levels, boundDuals, duals } = store.start;
  if (levels.size + boundDuals.size + duals.size === 0) return undefined;
  const levelOf = (id: number) => levels.get(id) ?? NaN;
  if (boundDuals.size + duals.size === 0) return { levelOf };
  const cones = new Set(store.blocks.map(({ cone }) => cone));
  const ofCone = ({ terms }: Relation) => Float64Array.from(terms.variables, (id) => boundDuals.get(id) ?? 0);
  return {
    levelOf,
    duals: {
      ofVariable: (id) => boundDuals.get(id) ?? 0,
      of: (relation) => (cones.has(relation) ? ofCone(relation) : duals.get(relation)),
    },
  };
}

/** The last solution, for a model that has since gained or lost parts. */
export function lastGuess({ levels, duals }: Outcome): Guess | undefined {
  if (!levels) return undefined;
  const levelOf = (id: number) => levels[id] ?? NaN;
  return duals ? { levelOf, duals: { ofVariable: (id) => duals.variables[id] ?? 0, of: duals.of } } : { levelOf };
}

/** The guess in the terms of the problem. A variable that bounds a function starts at the function's value. */
export function startOf(
  store: Store,
  compilation: Compilation,
  problem: ConicProblem,
  guess: Guess,
): Pick<Solution, "x" | "duals"> {
  const { columns, definedColumns } = compilation;
  const x = problem.costs.map(() => NaN);
  const [values, known] = [store.parameters.current(), new Map()];
  for (const { first, count } of store.blocks) {
    if (columns.subarray(first, first + count).every((column) => column < 0)) continue;
    store.levelAt(unitTerms("variables", first, count), values, guess.levelOf, known).forEach((level, k) => {
      if (columns[first + k] >= 0 && Number.isFinite(level)) x[columns[first + k]] = level;
    });
  }
  for (const { column } of definedColumns) x[column] = 0;
  const activities = multiply(problem.rows.matrix, x);
  for (const { column, row } of definedColumns) x[column] = activities[row] - problem.rows.lower[row];
  if (!guess.duals) return { x };
  const duals = dualsOf(store, compilation, problem, guess.duals);
  if (!problem.quadratic) return { x, duals };
  const gradient = multiplySymmetric(problem.quadratic, x);
  for (const { column, row } of definedColumns) duals.rows[row] = -gradient[column];
  return { x, duals };
}

function dualsOf(
  store: Store,
  { columns, places }: Compilation,
  problem: ConicProblem,
  guess: NonNullable<Guess["duals"]>,
): Duals {
  const [bounds, rows, conic] = [problem.costs, problem.rows.lower, problem.conic.offset].map(
    ({ length }) => new Float64Array(length),
  );
  const semidefinite = problem.semidefinite.map(
    ({ order }): BlockDual => ({ kind: "factor", order, rank: 0, values: new Float64Array(0) }),
  );
  columns.forEach((column, id) => {
    if (column >= 0 && !store.blockOf(id).cone) bounds[column] = guess.ofVariable(id);
  });
  for (const [relation, first] of places) {
    const values = guess.of(relation);
    if (!values) continue;
    if (relation.set.kind !== "semidefinite") {
      (relation.set.kind === "range" ? rows : conic).set(values, first);
      continue;
    }
    const order = relation.shape[relation.shape.length - 1];
    for (let k = 0, size = order * order; k * size < countOf(relation.terms); k++) {
      semidefinite[first + k] = { kind: "dense", order, values: values.slice(k * size, (k + 1) * size) };
    }
  }
  return { bounds, rows, conic, semidefinite };
}
