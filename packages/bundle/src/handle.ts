import { toDense } from "./models/cuts.js";
import { keepPrimal } from "./models/primals.js";
import type { BundleState } from "./state.js";
import { isCut } from "./terms/common-bundle.js";
import type { Term } from "./terms/term.js";

/** A function within a solver. What is not known yet is `undefined`, or NaN for a number. */
export interface FunctionHandle<Primal = unknown, Data = never> {
  readonly name: string;
  /** The current factor. That of an adaptive penalty changes. */
  readonly factor: number;
  /** The weight of this function's aggregate in the objective's: the factor, or a penalty's Lagrange multiplier. */
  readonly multiplier: number;
  readonly oracleCalls: number;
  /** The function's own values, without factor or penalty. */
  readonly centerValue: number;
  readonly candidateValue: number;
  /** The convex combination of the primals by the last subproblem's multipliers. It tends to a primal optimum. */
  approximatePrimal(): Primal | undefined;
  /** The primals of the highest minorants at the centre and at the candidate. */
  centerPrimal(): Primal | undefined;
  candidatePrimal(): Primal | undefined;
  /** The aggregate minorant z ↦ offset + subgradient'z in the function's own arguments, unless memory was too short for it. */
  aggregate(): { readonly offset: number; readonly subgradient: Float64Array } | undefined;
  /** Never set. It carries the type of the data that a change of this function takes. */
  readonly changeData?: (data: Data) => void;
}

export class TermHandle<Primal> implements FunctionHandle<Primal, unknown> {
  constructor(
    readonly term: Term<Primal>,
    readonly state: BundleState,
  ) {}

  get name(): string {
    return this.term.name;
  }

  get factor(): number {
    return this.term.factor;
  }

  get multiplier(): number {
    return this.term.multiplier;
  }

  get oracleCalls(): number {
    return this.term.calls;
  }

  get centerValue(): number {
    return this.term.center?.value ?? Number.NaN;
  }

  get candidateValue(): number {
    return this.term.candidate?.value ?? Number.NaN;
  }

  approximatePrimal(): Primal | undefined {
    return this.state.sum.aggregateOf(this.term)?.primal as Primal | undefined;
  }

  centerPrimal(): Primal | undefined {
    return keepPrimal(this.term.center?.cut.primal);
  }

  candidatePrimal(): Primal | undefined {
    return keepPrimal(this.term.candidate?.cut.primal);
  }

  aggregate(): { offset: number; subgradient: Float64Array } | undefined {
    const cut = this.state.sum.aggregateOf(this.term);
    return isCut(cut) ? { offset: cut.offset, subgradient: toDense(cut.subgradient, this.term.dimension) } : undefined;
  }
}
