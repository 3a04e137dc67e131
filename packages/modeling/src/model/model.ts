import { DimensionError, InputError } from "@minorant/core";
import { type OptimizeResult, optimize, optimizeAsync } from "@minorant/integer";
import type { ConicProblem, Partition, Solution } from "@minorant/problem";
import { type Constant, valuesFor } from "../algebra/constants.js";
import { commonStore, type Operand, toExpression } from "../algebra/expression.js";
import { describe, type Shape, sizeOf, toShape } from "../algebra/shape.js";
import { constantTerms } from "../algebra/terms.js";
import { type Block, partitionOf } from "../compile/blocks.js";
import { Compilation } from "../compile/compilation.js";
import type { Objective } from "../compile/objective.js";
import { type Domain, free } from "../domains.js";
import { declareVariable, type VariableOptions } from "./declare.js";
import {
  addDisjunction,
  addOrderedSet,
  type Condition,
  type Disjunction,
  type OrderedSet,
  withIndicator,
} from "./logic.js";
import { outcomeOf } from "./outcome.js";
import { relateConvex, requireDomain, requireName } from "./relation.js";
import { requireRoles } from "./rules.js";
import { type ModelOptions, Solves } from "./solves.js";
import { Store } from "./store.js";
import { Constraint, Parameter, type Variable } from "./variable.js";

interface Named {
  readonly name?: string;
}

export interface ConstraintOptions extends Named {
  /** Each entry has to hold only where this binary variable is 1. It is broadcast to the constraint's shape. */
  readonly when?: Variable;
  /** Each entry has to hold only where this binary variable is 0. */
  readonly unless?: Variable;
}

/** An optimisation problem, stated in variables, expressions and domains. */
export class Model {
  private readonly store = new Store();
  private objective: Objective = { sense: "minimize", terms: constantTerms([0]), rechecks: [] };
  private readonly solves = new Solves(this.store);

  /** A scalar by default. A variable in the semidefinite cone is symmetric: mirror entries are one unknown. */
  variable(shape: number | Shape = [], domain: Domain = free(), options: VariableOptions = {}): Variable {
    return declareVariable(this.store, toShape(shape), domain, options);
  }

  /** Numbers that expressions and bounds may use, and that `set` changes between solves. */
  parameter(shape: number | Shape = [], values?: Constant, { name }: Named = {}): Parameter {
    const lengths = toShape(shape);
    requireName(name);
    const numbers = values === undefined ? undefined : valuesFor(lengths, sizeOf(lengths), values);
    return new Parameter(lengths, this.store.parameters.add({ name, shape: lengths }, numbers), this.store);
  }

  /** Requires `expression` to lie in `domain`. A use of a function that is not convex is refused. */
  constrain(expression: Operand, domain: Domain, options: ConstraintOptions = {}): Constraint {
    const { store } = this;
    const { name, when, unless } = options;
    requireDomain(domain);
    requireName(name);
    if (when !== undefined && unless !== undefined)
      throw new InputError("A constraint takes when or unless, not both.");
    const label = name ? `The constraint ${name}` : "The constraint";
    let relation = relateConvex(store, toExpression(expression), domain, { label, name });
    if (when !== undefined) relation = withIndicator(store, relation, when, 1);
    if (unless !== undefined) relation = withIndicator(store, relation, unless, 0);
    store.addRelation(relation);
    store.noteMistypes(options, ["name", "when", "unless"]);
    return new Constraint(store, relation);
  }

  /** Of type 1: at most one entry of the vector differs from 0. Of type 2: at most two do, and they are neighbours. */
  specialOrderedSet(members: Variable, type: 1 | 2, { name }: Named = {}): OrderedSet {
    requireName(name);
    return addOrderedSet(this.store, members, type, name);
  }

  /** Requires all the conditions of at least one alternative to hold. */
  disjunction(alternatives: readonly (readonly Condition[])[], { name }: Named = {}): Disjunction {
    requireName(name);
    return addDisjunction(this.store, alternatives, name);
  }

  /** Replaces the objective, which is zero at first. */
  minimize(objective: Operand): this {
    return this.setObjective("minimize", objective);
  }

  maximize(objective: Operand): this {
    return this.setObjective("maximize", objective);
  }

  /** The simplex method needs `await loadHighs()` first, and integer models are far faster after it. */
  solve(options: ModelOptions = {}): OptimizeResult {
    const run = this.solves.begin(this.objective, options);
    return run.end(optimize(run.problem, run.options));
  }

  /** Loads HiGHS if it is needed, and lets the event loop run between steps. It solves the model as it is now. */
  async solveAsync(options: ModelOptions = {}): Promise<OptimizeResult> {
    const run = this.solves.begin(this.objective, options);
    return run.end(await optimizeAsync(run.problem, run.options));
  }

  /** The conic problem that `solve` would solve now, with names: for a task, or for a file. */
  toProblem(): ConicProblem {
    // A compilation of its own, so that the caller shares no array with later solves.
    const compilation = new Compilation(this.store, this.objective);
    return compilation.named(compilation.problemAt(this.store.parameters.current()));
  }

  /** The blocks of `toProblem`, for `decompose`. A variable of two blocks is linking, as is a constraint across blocks. */
  partition(blocks: readonly Block[]): Partition {
    const compilation = this.solves.compile(this.objective);
    return partitionOf(this.store, compilation, compilation.problemAt(this.store.parameters.current()), blocks);
  }

  /** Makes a solution of `toProblem` that was found elsewhere, as by `decompose`, the one that `level` and `dual` read. */
  setSolution(solution: Pick<Solution, "status" | "x" | "duals">): this {
    const { store } = this;
    const compilation = this.solves.compile(this.objective);
    const values = store.parameters.current();
    const { length } = compilation.problemAt(values).costs;
    if (solution.x && solution.x.length !== length) {
      throw new DimensionError(
        `The solution has ${solution.x.length} variables, but the model's problem has ${length}.`,
      );
    }
    store.outcome = outcomeOf(store, compilation, values, solution);
    return this;
  }

  private setObjective(sense: Objective["sense"], given: Operand): this {
    const { store } = this;
    const expression = toExpression(given);
    if (expression.size !== 1)
      throw new DimensionError(`An objective is a scalar, but the shape is ${describe(expression.shape)}.`);
    commonStore([{ store }, expression]);
    const { terms } = expression;
    store.requirePresent(terms);
    const [verb, role] = sense === "minimize" ? (["minimise", "convex"] as const) : (["maximise", "concave"] as const);
    const rechecks = requireRoles(store, `The problem to ${verb} this objective`, terms, () => role);
    this.objective = { sense, terms, rechecks };
    store.revision++;
    return this;
  }
}
