import { InputError } from "@minorant/core";
import { Modification } from "@minorant/modifications";
import { GroundSet } from "./ground-set.js";
import { type FunctionHandle, TermHandle } from "./handle.js";
import type { BundleState } from "./state.js";
import type { FunctionChange } from "./terms/options.js";
import type { Term } from "./terms/term.js";

/** A batch of changes to the variables, the rows and the functions of one solver. */
export interface ProblemChange extends Modification {
  /** At most once for each function. It is read after all changes of the variables. */
  changeFunction<Data>(handle: FunctionHandle<unknown, Data>, change: FunctionChange<Data>): this;
}

export class Batch extends Modification implements ProblemChange {
  private readonly functions = new Map<Term, FunctionChange<unknown>>();

  constructor(private readonly state: BundleState) {
    super({ variables: state.ground.dimension, rows: state.ground.data.rows.lower.length });
  }

  changeFunction<Data>(handle: FunctionHandle<unknown, Data>, change: FunctionChange<Data>): this {
    const term = termOf(this.state, handle);
    if (this.functions.has(term)) throw new InputError(`The batch already changes the function ${term.name}.`);
    this.functions.set(term, { ...change });
    return this;
  }

  /** Applies all of the batch, or throws and applies none. */
  commit(): void {
    const { state, variables } = this;
    const ground = new GroundSet(this.applyTo({ ...state.ground.data, point: state.center }));
    // An empty ground set is no error here: the next run reports it.
    const projected = ground.project(ground.data.point);
    const center = projected ?? ground.data.point;
    const prepared = state.sum.prepareTerms({ variables, oldToNew: variables.oldToNew(), center }, this.functions);
    if (!variables.isIdentity) state.settings.proximalTerm.reindex?.(variables);
    prepared.commit();
    state.ground = ground;
    state.center = center;
    state.candidate = undefined;
    state.changed({ keepsCenter: prepared.keepsValues && projected !== undefined });
  }
}

export function termOf(state: BundleState, handle: unknown): Term {
  if (handle instanceof TermHandle && handle.state === state) return handle.term;
  throw new InputError("That is not a handle that addFunction of this solver has returned.");
}
