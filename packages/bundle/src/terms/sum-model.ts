import { InputError } from "@minorant/matrix";
import type { ModelBlock } from "@minorant/qp";
import type { Center, Cut, CuttingModel, Evaluation, ModelChange, OracleHint, PreparedChange } from "../interfaces.js";
import { isPromise } from "../models/response.js";
import { CommonBundle, type CommonSnapshot, canJoin } from "./common-bundle.js";
import type { FunctionChange } from "./options.js";
import type { Answer, Term, VariableChange } from "./term.js";

/** Settings of the common bundle. With `localModels: Infinity` there is none. */
export interface SumBundleOptions {
  /** How many of the oracles may have a model of their own at one time. */
  readonly localModels: number;
  /** The most cuts in the common bundle. */
  readonly maxBundleSize?: number;
}

interface SumSnapshot {
  readonly terms: readonly { readonly factor: number; readonly calls: number; readonly model: unknown }[];
  readonly common?: CommonSnapshot;
  readonly patience?: number;
}

/** The model of a sum: the terms' own models, and a common bundle. Its primal lists those of the terms. */
export class SumModel implements CuttingModel<unknown[], never, Answer[]> {
  readonly terms: Term[] = [];
  private common: CommonBundle | undefined;
  /** The iterations that the common bundle has left. */
  private patience = Infinity;
  private center: Float64Array | undefined;
  /** The value of each term's own model at the candidate, where it is known. */
  private readonly modelValues = new Map<Term, number>();
  private modelValue = Number.NaN;

  constructor(public dimension: number) {}

  /** Decides which terms share a bundle, and for how many iterations. */
  arrange({ localModels, maxBundleSize }: SumBundleOptions, patience = Infinity): void {
    this.separate();
    this.patience = patience;
    const members = this.terms.filter(canJoin);
    const isShared = members.length > Math.max(localModels, 1);
    this.common = isShared ? new CommonBundle(members, this.dimension, localModels, maxBundleSize) : undefined;
    if (isShared) for (const member of members) member.model.reset();
  }

  /** The sum of the terms' values at the centre, or NaN. */
  get centerValue(): number {
    let sum = 0;
    for (const term of this.terms) sum += term.contribution(term.center?.value ?? Number.NaN);
    return sum;
  }

  /** Asks all oracles before it waits for any. */
  query(point: Float64Array, hint: OracleHint): Answer[] | Promise<Answer[]> {
    const { terms } = this;
    // Each term's error is relative to its own value, and the values may cancel.
    const size = terms.reduce((sum, term) => sum + term.factor * (1 + Math.abs(term.center?.value ?? 0)), 0);
    const relativePrecision = hint.relativePrecision * Math.min(1, (1 + Math.abs(this.centerValue || 0)) / size);
    const answers: (Answer | Promise<Answer>)[] = [];
    for (const term of terms) {
      // The other terms are no lower than their models.
      const others = terms.length === 1 ? 0 : this.modelValue - (this.modelValues.get(term) ?? Number.NaN);
      const nullStepBound = Number.isNaN(others) ? Infinity : hint.nullStepBound - others;
      try {
        answers.push(term.query(point, { relativePrecision, nullStepBound }));
      } catch (error) {
        if (!answers.some(isPromise)) throw error;
        return settle([...answers, Promise.reject(error)]);
      }
    }
    return answers.some(isPromise) ? settle(answers) : (answers as Answer[]);
  }

  receive(_: Float64Array, answers: Answer[]): Evaluation<unknown[]> & { cut: { subgradient: Float64Array } } {
    const subgradient = new Float64Array(this.dimension);
    let value = 0;
    let offset = 0;
    const primal = this.terms.map((term, k) => {
      const visit = term.receive(answers[k]);
      value += term.contribution(visit.value);
      if (!term.penalty || visit.value > 0) offset += term.addCut(visit.cut, term.factor, subgradient);
      return visit.cut.primal;
    });
    return { value, cut: { offset, subgradient, primal } };
  }

  update(isDescentStep: boolean): void {
    for (const term of this.terms) if (!this.common?.covers(term)) term.guard(() => term.model.update(isDescentStep));
    this.common?.update(isDescentStep);
    if (isDescentStep) for (const term of this.terms) term.center = term.candidate;
    if (--this.patience <= 0) this.separate();
  }

  blocks({ point }: Pick<Center, "point">): ModelBlock[] {
    this.center = point;
    const blocks = this.common ? [this.common.block(point)] : [];
    for (const term of this.terms) {
      if (!this.common?.covers(term)) for (const block of term.blocks()) blocks.push(block);
    }
    return blocks;
  }

  /** With the blocks' values at the candidate, each oracle can be told its own null step bound. */
  setMultipliers(multipliers: readonly Float64Array[], blockValues?: Float64Array): void {
    let first = 0;
    this.common?.setMultipliers(multipliers[first++]);
    this.modelValues.clear();
    this.modelValue = blockValues?.reduce((sum, value) => sum + value, 0) ?? Number.NaN;
    for (const term of this.terms) {
      if (this.common?.covers(term)) continue;
      const end = first + term.blockCount;
      term.setMultipliers(multipliers.slice(first, end));
      let value = 0;
      for (; first < end; first++) value += blockValues?.[first] ?? Number.NaN;
      this.modelValues.set(term, value);
    }
  }

  /** A term's aggregate, in its own arguments. */
  aggregateOf(term: Term): Cut | undefined {
    return term.guard(() => (this.common?.covers(term) ? this.common.aggregateOf(term) : term.model.aggregate()));
  }

  aggregate(): Cut<unknown[]> | undefined {
    const subgradient = new Float64Array(this.dimension);
    const primal: unknown[] = [];
    let offset = 0;
    for (const term of this.terms) {
      const cut = this.aggregateOf(term);
      if (!cut) return undefined;
      offset += term.addCut(cut, term.multiplier, subgradient);
      primal.push(cut.primal);
    }
    return { offset, subgradient, primal };
  }

  resize(maxBundleSize: number): void {
    for (const term of this.terms) term.model.resize?.(maxBundleSize);
    this.common?.resize(maxBundleSize);
  }

  /** Forgets the cuts of one term, or of all. The common cuts hold a part of each member. */
  reset(only?: Term): void {
    for (const term of only ? [only] : this.terms) term.model.reset();
    if (!only || canJoin(only)) this.common?.reset();
  }

  clearAggregates(only?: Term): void {
    for (const term of only ? [only] : this.terms) term.model.clearAggregates();
    if (!only || canJoin(only)) this.common?.clearAggregates();
  }

  prepareChange({ arguments: variables }: ModelChange<never>): PreparedChange {
    const old = this.center ?? new Float64Array(variables.oldCount);
    const center = Float64Array.from(variables.apply(old, new Float64Array(variables.appendedCount)));
    return this.prepareTerms({ variables, oldToNew: variables.oldToNew(), center }, new Map());
  }

  prepareTerms(change: VariableChange, changes: ReadonlyMap<Term, FunctionChange<unknown>>): PreparedChange {
    const prepared = this.terms.map((term) => term.prepareChange(change, changes.get(term)));
    if (this.common) prepared.push(this.common.prepareChange(change, changes));
    const commit = () => {
      this.dimension = change.variables.newCount;
      this.center = change.center;
      for (const part of prepared) part.commit();
    };
    return { keepsValues: prepared.every((part) => part.keepsValues), commit };
  }

  snapshot(): SumSnapshot {
    const terms = this.terms.map(({ factor, calls, model }) => ({ factor, calls, model: model.snapshot?.() }));
    return { terms, common: this.common?.snapshot(), patience: this.patience < Infinity ? this.patience : undefined };
  }

  restore(snapshot: unknown): void {
    const { terms, common, patience } = snapshot as SumSnapshot;
    if (terms.length !== this.terms.length) {
      throw new InputError(
        `The snapshot is of a sum of ${terms.length} functions, but there are ${this.terms.length}.`,
      );
    }
    this.reset();
    this.terms.forEach((term, k) => {
      term.factor = terms[k].factor;
      term.calls = terms[k].calls;
      if (terms[k].model !== undefined) term.model.restore?.(terms[k].model);
    });
    this.patience = patience ?? Infinity;
    if (common) this.common?.restore(common);
    else this.common = undefined;
  }

  /** Gives the common bundle's cuts back to the terms. */
  private separate(): void {
    this.common?.dissolve();
    this.common = undefined;
  }
}

/** Waits for all, so that no oracle is still running when an error is thrown, and the first term's error wins. */
async function settle(answers: readonly (Answer | Promise<Answer>)[]): Promise<Answer[]> {
  return (await Promise.allSettled(answers)).map((outcome) => {
    if (outcome.status === "rejected") throw outcome.reason;
    return outcome.value;
  });
}
