import { type OptimizeOptions, type OptimizeResult, optimize, optimizeAsync } from "@minorant/integer";
import { DimensionError, InputError } from "@minorant/matrix";
import type { ConicProblem } from "@minorant/problem";
import { type Constant, valuesFor } from "../algebra/constants.js";
import { commonStore, type Operand, toExpression } from "../algebra/expression.js";
import { describe, type Shape, sizeOf, toShape } from "../algebra/shape.js";
import { constantTerms, unitTerms } from "../algebra/terms.js";
import { type Domain, free } from "../domains.js";
import { Compilation, type Objective, requireConvexObjective } from "./compile.js";
import { outcomeOf } from "./outcome.js";
import { boundsOf, coneOf, relate, requireDomain } from "./relation.js";
import { Store } from "./store.js";
import { Constraint, Parameter, Variable } from "./variable.js";

export interface VariableOptions {
  readonly name?: string;
  readonly integer?: boolean;
}

/** Starting values belong to the variables. */
export type ModelOptions = Omit<OptimizeOptions, "start">;

/** An optimisation problem, stated in variables, expressions and domains. */
export class Model {
  private readonly store = new Store();
  private objective: Objective = { sense: "minimize", terms: constantTerms([0]) };

  /** A scalar by default. A variable in the semidefinite cone is symmetric: mirror entries are one unknown. */
  variable(
    shape: number | Shape = [],
    domain: Domain = free(),
    { name, integer, ...unknown }: VariableOptions = {},
  ): Variable {
    const { store } = this;
    for (const key in unknown) throw new InputError(`A variable has no option "${key}". Its domain holds its bounds.`);
    const lengths = toShape(shape);
    requireDomain(domain);
    requireName(name);
    if (domain.kind === "range") {
      const description = { name, shape: lengths, count: sizeOf(lengths), ...boundsOf(store, lengths, domain) };
      return new Variable(lengths, store.addBlock(description, integer ?? domain.integer).terms, store);
    }
    const set = coneOf(lengths, domain);
    const symmetric = set.kind === "semidefinite";
    const own = symmetric ? [(lengths[0] * (lengths[0] + 1)) / 2] : lengths;
    const { block, terms } = store.addBlock({ name, shape: own, count: sizeOf(own) }, integer);
    const scalars = new Variable(own, terms, store);
    const variable = symmetric ? scalars.fromTril() : scalars;
    block.cone = { label: "The domain of a variable", shape: lengths, terms: variable.terms, set };
    store.relations.add(block.cone);
    return variable;
  }

  /** Numbers that expressions and bounds may use, and that `set` changes between solves. */
  parameter(shape: number | Shape = [], values?: Constant, { name }: { readonly name?: string } = {}): Parameter {
    const { store } = this;
    const lengths = toShape(shape);
    const [first, size] = [store.parameterValues.length, sizeOf(lengths)];
    requireName(name);
    store.parameterValues.append(
      values === undefined ? new Float64Array(size).fill(NaN) : valuesFor(lengths, size, values),
    );
    store.parameterLabels.push({
      first,
      label: name ? `The parameter ${name}` : `A parameter of the shape ${describe(lengths)}`,
    });
    return new Parameter(lengths, unitTerms("parameters", first, size), store);
  }

  /** Requires `expression` to lie in `domain`. A use of a function that is not convex is refused. */
  constrain(expression: Operand, domain: Domain, { name }: { readonly name?: string } = {}): Constraint {
    requireDomain(domain);
    requireName(name);
    const label = name ? `The constraint ${name}` : "The constraint";
    const relation = relate(this.store, toExpression(expression), domain, { label, name });
    this.store.relations.add(relation);
    return new Constraint(this.store, relation);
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
    const run = this.begin(options);
    return run.end(optimize(run.problem, run.options));
  }

  /** Loads HiGHS if it is needed, and lets the event loop run between steps. It solves the model as it is now. */
  async solveAsync(options: ModelOptions = {}): Promise<OptimizeResult> {
    const run = this.begin(options);
    return run.end(await optimizeAsync(run.problem, run.options));
  }

  /** The conic problem that `solve` would solve now, with names: for a task, or for a file. */
  toProblem(): ConicProblem {
    return new Compilation(this.store, this.objective).named();
  }

  private setObjective(sense: Objective["sense"], given: Operand): this {
    const { store } = this;
    const expression = toExpression(given);
    if (expression.size !== 1)
      throw new DimensionError(`An objective is a scalar, but the shape is ${describe(expression.shape)}.`);
    commonStore([{ store }, expression]);
    const objective = { sense, terms: expression.terms };
    store.requirePresent(objective.terms);
    requireConvexObjective(store, objective);
    this.objective = objective;
    return this;
  }

  private begin(given: ModelOptions) {
    const { store } = this;
    const compilation = new Compilation(store, this.objective);
    const { problem, columns } = compilation;
    const start = problem.costs.map(() => NaN);
    columns.forEach((column, id) => {
      if (column >= 0) start[column] = store.starts.data[id];
    });
    const end = (result: OptimizeResult) => {
      store.outcome = outcomeOf(store, compilation, result);
      return result;
    };
    return { problem, options: start.every(Number.isNaN) ? given : { ...given, start }, end };
  }
}

function requireName(name: unknown): void {
  if (name !== undefined && typeof name !== "string") throw new InputError(`A name must be a string, not ${name}.`);
}
