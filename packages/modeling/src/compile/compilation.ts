import { InputError } from "@minorant/core";
import type { ConicProblem, SpecialOrderedSet } from "@minorant/problem";
import { entryName } from "../algebra/shape.js";
import { countOf, hasAny, NONE, type Terms } from "../algebra/terms.js";
import type { Block, Store } from "../model/store.js";
import type { Bounds, Recheck, Relation } from "../model/stored-relation.js";
import { type Objective, writeObjective } from "./objective.js";
import { ProblemTemplate } from "./problem-template.js";

/** A model laid out as a conic problem. It lasts as long as only the values of parameters change. */
export class Compilation {
  readonly revision: number;
  /** The column of each variable, or −1 for one that is not in the problem. */
  readonly columns: Int32Array;
  /** The first row, the first conic row or the first block of each relation. */
  readonly places = new Map<Relation, number>();
  private readonly template: ProblemTemplate;
  private readonly discrete: Pick<ConicProblem, "integers" | "sets">;
  private readonly relations: Relation[];
  private readonly reached = new Set<Block>();
  private readonly rechecks = new Set<Recheck>();
  /** Lists of the parameters that the problem uses. */
  private readonly parameters = new Set<Int32Array>();

  constructor(
    private readonly store: Store,
    private readonly objective: Objective,
  ) {
    this.revision = store.revision;
    this.relations = [...store.relations];
    this.findUsed();
    this.columns = new Int32Array(store.blockIndices.length).fill(-1);
    this.template = new ProblemTemplate(this.columns);
    for (const block of store.blocks) this.addColumns(block);
    for (const relation of this.relations) this.places.set(relation, this.template.addRelation(relation));
    writeObjective(store, objective.terms, this.template);
    const integers = this.columns.filter((column, id) => column >= 0 && store.integer.data[id]);
    const sets = [...store.sets].map((set) => this.inColumns(set));
    this.discrete = { integers, ...(sets.length > 0 && { sets }) };
  }

  /** The problem at given values of the parameters. Its arrays may be shared with those of other values. */
  problemAt(values: Float64Array): ConicProblem {
    for (const ids of this.parameters) this.store.parameters.requireValues(ids, values);
    for (const recheck of this.rechecks) recheck(values);
    return { sense: this.objective.sense, ...this.template.at(values), ...this.discrete };
  }

  get definedColumns(): ProblemTemplate["definedColumns"] {
    return this.template.definedColumns;
  }

  /** The columns of each row, cone and matrix inequality that stands for a function, and that the user did not state. */
  ownConstraints(): number[][] {
    const columnsOf = ({ starts, variables }: Terms, first: number, count: number) =>
      Array.from(variables.subarray(starts[first], starts[first + count]), (id) => this.columns[id] ?? -1).filter(
        (column) => column >= 0,
      );
    const ofFunctions = this.relations
      .filter((relation) => !this.store.relations.has(relation))
      .flatMap(({ terms, set }) => {
        const size = set.kind === "range" ? 1 : set.kind === "cones" ? set.cone.dimension : countOf(terms);
        return Array.from({ length: countOf(terms) / size }, (_, k) => columnsOf(terms, k * size, size));
      });
    return [
      ...ofFunctions,
      ...this.definedColumns.map(({ column, terms, sum }) => [column, ...columnsOf(terms, sum, 1)]),
    ];
  }

  /** The problem with names such as `x[2,0]`, where the model has any. */
  named(problem: ConicProblem): ConicProblem {
    const { store, columns } = this;
    const variableNames = Array.from(problem.costs, (_, j) => `_x${j}`);
    const names = Array.from(problem.rows.lower, (_, i) => `_c${i}`);
    columns.forEach((column, id) => {
      const { name } = store.blockOf(id);
      if (name && column >= 0) variableNames[column] = store.entryNameOf(id, name);
    });
    for (const [{ name, shape, set, terms }, first] of this.places) {
      if (!name || set.kind !== "range") continue;
      for (let k = 0; k < countOf(terms); k++) names[first + k] = entryName(name, shape, k);
    }
    return { ...problem, variableNames, rows: { ...problem.rows, names } };
  }

  /** Finds the functions that the objective and the constraints use, with their relations and their checks. */
  private findUsed(): void {
    const { store, objective } = this;
    this.note(objective);
    const squared = new Set<Terms>();
    for (const id of objective.terms.variables) {
      const atom = id === NONE ? undefined : store.blockOf(id).atom;
      if (!atom?.quadratic) this.reach(id);
      else if (!squared.has(atom.quadratic.factors)) {
        const { factors } = atom.quadratic;
        squared.add(factors);
        this.note({ terms: factors, rechecks: atom.rechecks });
        for (const inner of factors.variables) this.reach(inner);
      }
    }
    // The list grows while it is read, by the relations of the functions that are met.
    for (const relation of this.relations) {
      this.note(relation);
      if (relation.set.kind === "range") this.noteBounds(relation.set);
      for (const id of relation.terms.variables) this.reach(id);
    }
  }

  private reach(variable: number): void {
    if (variable === NONE) return;
    const block = this.store.blockOf(variable);
    if (!(block.atom || block.auxiliary) || this.reached.has(block)) return;
    this.reached.add(block);
    this.relations.push(...(block.atom?.relations ?? []));
    for (const recheck of block.atom?.rechecks ?? []) this.rechecks.add(recheck);
  }

  private note({ terms, rechecks = [] }: Pick<Relation, "terms" | "rechecks">): void {
    if (hasAny(terms.parameters)) this.parameters.add(terms.parameters);
    for (const recheck of rechecks) this.rechecks.add(recheck);
  }

  private noteBounds({ lower, upper }: Bounds): void {
    if (lower) this.note({ terms: lower });
    if (upper) this.note({ terms: upper });
  }

  private addColumns(block: Block): void {
    if ((block.atom || block.auxiliary) && !this.reached.has(block)) return;
    const before = this.template.costs.length;
    for (let k = 0; k < block.count; k++) {
      if (!this.store.removed.data[block.first + k]) this.columns[block.first + k] = this.template.addColumn(block, k);
    }
    if (this.template.costs.length > before) this.noteBounds(block);
  }

  private inColumns(set: SpecialOrderedSet): SpecialOrderedSet {
    const variables = set.variables.map((id) => this.columns[id]);
    if (set.type === 2 && variables.includes(-1)) {
      throw new InputError(
        "A member of a special ordered set of type 2 was removed, which would change its neighbours.",
      );
    }
    return { ...set, variables: variables.filter((column) => column >= 0) };
  }
}
