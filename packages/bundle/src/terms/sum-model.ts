import { InputError } from "@minorant/core";
import { addVector } from "@minorant/linalg";
import type { Metric, ModelBlock } from "@minorant/qp";
import type { Center, Cut, CuttingModel, Evaluation, ModelChange, OracleHint, PreparedChange } from "../interfaces.js";
import type { BatchOracle } from "../oracle.js";
import { type CommonSnapshot, canJoin, isCut, type Part } from "./common-bundle.js";
import { isTrivial } from "./domain.js";
import { type Grouping, type GroupSnapshot, Groups } from "./groups.js";
import type { FunctionChange } from "./options.js";
import { sumOfQuadratics } from "./quadratic-part.js";
import { type Queries, queryTerms } from "./query.js";
import type { Answer, DomainCut, Term, VariableChange } from "./term.js";

interface SumSnapshot {
  readonly terms: readonly {
    readonly factor: number;
    readonly calls: number;
    readonly model: unknown;
    readonly domain?: readonly DomainCut[];
  }[];
  readonly groups?: readonly GroupSnapshot[];
  /** In format 1, in place of the groups: one bundle for all oracles. */
  readonly common?: CommonSnapshot;
}

/** The model of a sum: the terms' own models, and the bundles that groups of them share. Its primal lists those of the terms. */
export class SumModel implements CuttingModel<unknown[], never, Answer[]> {
  readonly terms: Term[] = [];
  readonly groups = new Groups(this.terms);
  private center: Float64Array | undefined;
  /** The model's value at the candidate, where it is known. */
  private modelValue = Number.NaN;

  constructor(
    public dimension: number,
    readonly batch?: BatchOracle,
  ) {}

  /** The sum of the terms' values at the centre, or NaN. */
  get centerValue(): number {
    let sum = 0;
    for (const term of this.terms) sum += term.contribution(term.center?.value ?? Number.NaN);
    return sum;
  }

  /** How much the cuts have shown the inexact oracles' values at the centre to be too low. */
  get noise(): number {
    let noise = 0;
    for (const { center, factor } of this.terms) noise += factor * (center?.noise ?? 0);
    return noise;
  }

  /** Whether some oracle, also within a nested sum, is of this kind. */
  hasOracle(kind: "isInexact" | "isCostly"): boolean {
    return this.terms.some(({ model, polyhedral }) =>
      model instanceof SumModel ? model.hasOracle(kind) : polyhedral?.[kind],
    );
  }

  /** Decides which terms share a bundle. A nested sum chooses its own groups, unless there are to be none. */
  arrange(grouping: Grouping): void {
    this.groups.arrange(grouping, this.dimension);
    const { localModels, maxBundleSize } = grouping;
    const inner: Grouping = localModels === Infinity ? grouping : { localModels: "auto", maxBundleSize };
    for (const { model, penalty } of this.terms) if (model instanceof SumModel && !penalty) model.arrange(inner);
  }

  /** Nested sums get shares of the memory by their numbers of functions. */
  limitMemory(bytes: number): void {
    const { size } = this;
    let own = size;
    for (const { model } of this.terms) {
      if (!(model instanceof SumModel)) continue;
      model.limitMemory(bytes * (model.size / size));
      own -= model.size;
    }
    this.groups.memoryLimit = own === size ? bytes : bytes * (own / size);
  }

  /** The number of functions, with those of nested sums. */
  private get size(): number {
    return this.terms.reduce((sum, { model }) => sum + (model instanceof SumModel ? model.size : 1), 0);
  }

  query(point: Float64Array, hint: OracleHint): Answer[] | Promise<Answer[]> {
    return this.ask(point, hint).answers;
  }

  ask(point: Float64Array, hint: OracleHint): Queries {
    return queryTerms(this.terms, point, hint, this.modelValue, this.batch);
  }

  /** Outside the domain, the cut is the first constraint that a term has given. */
  receive(_: Float64Array, answers: Answer[]): Evaluation<unknown[]> & { cut: { subgradient: Float64Array } } {
    const { terms } = this;
    const subgradient = new Float64Array(this.dimension);
    const primal: unknown[] = [];
    let value = 0;
    let offset = 0;
    let magnitude = 0;
    for (let k = 0; k < terms.length; k++) {
      const term = terms[k];
      const visit = term.receive(answers[k]);
      value += term.contribution(visit.value);
      if (!term.penalty || visit.value > 0) offset += term.addCut(visit.cut, term.factor, subgradient);
      magnitude += term.magnitudeAt(visit);
      primal.push(visit.cut.primal);
    }
    if (value < Infinity) return { value, cut: { offset, subgradient, magnitude, primal } };
    const term = terms.find(({ candidate }) => candidate?.value === Infinity && !isTrivial(candidate.cut));
    subgradient.fill(0);
    return {
      value,
      cut: { offset: term?.candidate ? term.addCut(term.candidate.cut, 1, subgradient) : 0, subgradient },
    };
  }

  update(isDescentStep: boolean): void {
    const { groups } = this;
    groups.mergeToFit(this.dimension);
    for (const term of this.terms) if (!groups.of(term)) term.guard(() => term.model.update(isDescentStep));
    for (const group of groups.all) group.update(isDescentStep);
    if (isDescentStep) for (const term of this.terms) term.center = term.candidate;
    groups.shrinkToFit();
  }

  blocks({ point }: Pick<Center, "point">): ModelBlock[] {
    this.center = point;
    const blocks = this.groups.all.map((group) => group.block(point));
    for (const term of this.terms) {
      if (this.groups.of(term)) continue;
      for (const block of term.blocks()) blocks.push(block);
      // The cuts of a nested sum may just have raised its inexact values.
      const { model, center } = term;
      if (center && model instanceof SumModel && model.hasOracle("isInexact"))
        term.center = { ...center, value: model.centerValue, noise: model.noise };
    }
    return blocks;
  }

  quadraticPart(): Metric | undefined {
    const parts = this.terms.flatMap((term) => term.quadraticPart(this.dimension) ?? []);
    return sumOfQuadratics(parts, this.dimension);
  }

  /** With the blocks' values at the candidate, each oracle can be told its own null step bound. */
  setMultipliers(multipliers: readonly Float64Array[], blockValues?: Float64Array): void {
    let first = 0;
    for (const { bundle } of this.groups.all) bundle.setMultipliers(multipliers[first++]);
    this.modelValue = blockValues?.reduce((sum, value) => sum + value, 0) ?? Number.NaN;
    for (const term of this.terms) {
      term.modelValue = Number.NaN;
      if (this.groups.of(term)) continue;
      const end = first + term.blockCount;
      term.setMultipliers(multipliers.slice(first, end));
      term.modelValue = 0;
      for (; first < end; first++) term.modelValue += blockValues?.[first] ?? Number.NaN;
    }
  }

  /** A term's aggregate, in its own arguments. A member of a group may have only its primal. */
  aggregateOf(term: Term): Part | undefined {
    return term.guard(() => {
      const group = this.groups.of(term);
      const aggregate = group ? group.aggregateOf(term) : term.model.aggregate();
      return aggregate && { ...aggregate, primal: term.primalWithRays(aggregate.primal) };
    });
  }

  /** Adds the aggregates of the terms that `counts`, by their multipliers, to a subgradient, and returns their offset. */
  addAggregates(into: Float64Array, counts: (term: Term) => boolean = () => true): number {
    let offset = 0;
    for (const { bundle } of this.groups.all) {
      const cut = bundle.aggregate();
      if (cut) addVector(1, cut.subgradient, into);
      offset += cut?.offset ?? Number.NaN;
    }
    for (const term of this.terms) {
      if (this.groups.of(term) || !counts(term)) continue;
      const cut = this.aggregateOf(term);
      offset += isCut(cut) ? term.addCut(cut, term.multiplier, into) : Number.NaN;
    }
    return offset;
  }

  aggregate(): Cut<unknown[]> | undefined {
    const subgradient = new Float64Array(this.dimension);
    const offset = this.addAggregates(subgradient);
    if (Number.isNaN(offset)) return undefined;
    return { offset, subgradient, primal: this.terms.map((term) => this.aggregateOf(term)?.primal) };
  }

  resize(maxBundleSize: number): void {
    for (const term of this.terms) term.model.resize?.(maxBundleSize);
    for (const { bundle } of this.groups.all) bundle.maxSize = maxBundleSize;
  }

  /** Forgets the cuts of one term, or of all. A common cut holds a part of each member. */
  reset(only?: Term): void {
    for (const term of only ? [only] : this.terms) {
      term.model.reset();
      term.domain = [];
      this.groups.holding(term)?.bundle.replace([]);
    }
  }

  clearAggregates(only?: Term): void {
    for (const term of only ? [only] : this.terms) term.model.clearAggregates();
    const groups = only ? [this.groups.holding(only)] : this.groups.all;
    for (const group of groups) group?.bundle.keep((entry) => !entry.isAggregate);
  }

  prepareChange({ arguments: variables }: ModelChange<never>): PreparedChange {
    const old = this.center ?? new Float64Array(variables.oldCount);
    const center = Float64Array.from(variables.apply(old, new Float64Array(variables.appendedCount)));
    return this.prepareTerms({ variables, oldToNew: variables.oldToNew(), center }, new Map());
  }

  prepareTerms(change: VariableChange, changes: ReadonlyMap<Term, FunctionChange<unknown>>): PreparedChange {
    const prepared = this.terms.map((term) => term.prepareChange(change, changes.get(term)));
    for (const group of this.groups.all) prepared.push(group.prepareChange(change, changes));
    const commit = () => {
      this.dimension = change.variables.newCount;
      this.center = change.center;
      for (const part of prepared) part.commit();
    };
    return { keepsValues: prepared.every((part) => part.keepsValues), commit };
  }

  snapshot(): SumSnapshot {
    const terms = this.terms.map(({ factor, calls, model, domain }) => ({
      factor,
      calls,
      model: model.snapshot?.(),
      domain: domain.map((entry) => ({ ...entry })),
    }));
    return { terms, groups: this.groups.snapshot() };
  }

  restore(snapshot: unknown): void {
    const { terms, groups = [], common } = snapshot as SumSnapshot;
    if (terms.length !== this.terms.length) {
      throw new InputError(
        `The snapshot is of a sum of ${terms.length} functions, but there are ${this.terms.length}.`,
      );
    }
    this.reset();
    const members = this.terms.flatMap((term, k) => (canJoin(term) ? [k] : []));
    this.groups.restore(common ? [{ ...common, members }] : groups, this.dimension);
    this.terms.forEach((term, k) => {
      term.factor = terms[k].factor;
      term.calls = terms[k].calls;
      term.domain = terms[k].domain?.map((entry) => ({ ...entry })) ?? [];
      if (terms[k].model !== undefined) term.model.restore?.(terms[k].model);
    });
    if (common) this.groups.rearrangeIfAutomatic(this.dimension);
  }
}
