import type { ModelBlock } from "@minorant/qp";
import type { Cut, PreparedChange } from "../interfaces.js";
import { type BundleEntry, CutBundle } from "../models/cut-bundle.js";
import { combineCuts, cutValue } from "../models/cuts.js";
import { findContradiction, type OracleChange, PolyhedralModel } from "../models/polyhedral.js";
import type { FunctionChange } from "./options.js";
import type { Term, VariableChange } from "./term.js";

/** A term whose cuts can be summed with those of others. */
export type Member = Term & { readonly model: PolyhedralModel<unknown> };

export const canJoin = (term: Term): term is Member => term.model instanceof PolyhedralModel && !term.penalty;

/** The local models are chosen anew after this many descent steps, because a new choice rebuilds the common cuts. */
const SELECTION_PERIOD = 4;
/** A function keeps its local model unless another's error is this many times larger. */
const HYSTERESIS = 2;

/**
 * One bundle for the sum of many functions, so that the subproblem stays small. The functions that it models worst get
 * local models. Each common cut keeps its parts, one cut for each member, as its primal: they give the members' primal
 * solutions, and let a member join or leave without loss.
 */
export class CommonBundle {
  private readonly bundle: CutBundle<Cut[]>;
  private local = new Set<Term>();
  private readonly positions: Map<Term, number>;
  /** A running average of how far the common model lies below each member. */
  private readonly errors: Float64Array;
  private descentSteps = 0;

  constructor(
    readonly members: readonly Member[],
    dimension: number,
    private readonly localModels: number,
    maxSize?: number,
  ) {
    const combineParts = (rows: readonly Cut[][], weights: readonly number[]) =>
      members.map((_, k) => this.combinePart(k, rows, weights));
    this.bundle = new CutBundle(dimension, combineParts, maxSize);
    this.positions = new Map(members.map((member, k) => [member, k]));
    this.errors = new Float64Array(members.length);
  }

  /** Whether the term is modelled here, and not by its own model. */
  covers(term: Term): boolean {
    return this.positions.has(term) && !this.local.has(term);
  }

  /** Takes in the members' candidates, after their local models have. */
  update(isDescentStep: boolean): void {
    const parts = this.members.flatMap((member) => member.candidate?.cut ?? []);
    this.bundle.add([this.sum(parts)]);
    if (isDescentStep && this.localModels > 0 && ++this.descentSteps % SELECTION_PERIOD === 0) this.select();
  }

  block(center: Float64Array): ModelBlock {
    const block = this.bundle.block(center);
    let value = 0;
    for (const member of this.members)
      if (!this.local.has(member)) value += member.contribution(member.center?.value ?? 0);
    this.bundle.entries.forEach(({ cut }, j) => {
      if (block.values[j] > value) this.checkParts(cut);
    });
    return block;
  }

  setMultipliers(multipliers: Float64Array): void {
    this.bundle.setMultipliers(multipliers);
  }

  aggregateOf(term: Term): Cut | undefined {
    const { cuts, weights } = this.bundle.active();
    if (cuts.length === 0) return undefined;
    return this.combinePart(this.positions.get(term) ?? 0, cuts.map(partsOf), weights);
  }

  resize(maxBundleSize: number): void {
    this.bundle.maxSize = maxBundleSize;
  }

  reset(): void {
    this.bundle.replace([]);
  }

  clearAggregates(): void {
    this.bundle.keep((entry) => !entry.isAggregate);
  }

  /** Its `commit` must follow those of the members. */
  prepareChange(change: VariableChange, changes: ReadonlyMap<Term, FunctionChange<unknown>>): PreparedChange {
    const carriers = this.members.map((member) => {
      const own = member.modelChange(change, changes.get(member));
      return own && member.model.carrier({ ...own, data: own.data as OracleChange<unknown> | undefined });
    });
    const rows = this.bundle.entries.map((entry) => ({
      entry,
      parts: partsOf(entry.cut).flatMap((part, k) => (carriers[k] ? (carriers[k](part) ?? []) : part)),
    }));
    const whole = rows.filter(({ parts }) => parts.length === this.members.length);
    const commit = () => {
      this.bundle.dimension = change.variables.newCount;
      this.bundle.replace(whole.map(({ entry, parts }) => ({ ...entry, cut: this.sum(parts) })));
    };
    return { keepsValues: whole.length > 0, commit };
  }

  /** Gives every member its parts as its own bundle, before the common bundle is given up. */
  dissolve(): void {
    for (const member of this.members) if (!this.local.has(member)) this.seed(member);
  }

  snapshot(): CommonSnapshot {
    const local = Array.from(this.local, (member) => this.positions.get(member) ?? 0);
    return { local, entries: this.bundle.entries.map((entry) => ({ ...entry })) };
  }

  restore({ local, entries }: CommonSnapshot): void {
    this.local = new Set(local.map((k) => this.members[k]));
    this.bundle.replace(entries.map((entry) => ({ ...entry })));
  }

  private sum(parts: Cut[]): Cut<Cut[]> {
    const subgradient = new Float64Array(this.bundle.dimension);
    let offset = 0;
    for (let k = 0; k < parts.length; k++) {
      const member = this.members[k];
      if (!this.local.has(member)) offset += member.addCut(parts[k], member.factor, subgradient);
    }
    return { offset, subgradient, primal: parts };
  }

  private combinePart(k: number, rows: readonly Cut[][], weights: readonly number[]): Cut {
    const { dimension, model } = this.members[k];
    return combineCuts(
      rows.map((parts) => parts[k]),
      weights,
      dimension,
      model.combinePrimals,
    );
  }

  private checkParts(cut: Cut<Cut[]>): void {
    this.members.forEach((member, k) => {
      const fault = member.center && findContradiction(partsOf(cut)[k], member.center);
      if (!fault) return;
      this.bundle.keep((entry) => entry.cut !== cut);
      throw member.blame(fault);
    });
  }

  private select(): void {
    const { members, errors, local } = this;
    const { cuts, weights } = this.bundle.active();
    members.forEach(({ candidate, factor }, k) => {
      if (!candidate) return;
      const model = cuts.reduce((sum, cut, j) => sum + weights[j] * cutValue(partsOf(cut)[k], candidate.point), 0);
      errors[k] = errors[k] / 4 + factor * (candidate.value - model);
    });
    const merit = (k: number) => errors[k] * (local.has(members[k]) ? HYSTERESIS : 1);
    const ranking = members.map((_, k) => k).sort((a, b) => merit(b) - merit(a));
    const chosen = ranking.slice(0, this.localModels).map((k) => members[k]);
    if (chosen.every((member) => local.has(member))) return;
    for (const member of chosen) if (!local.has(member)) this.seed(member);
    this.local = new Set(chosen);
    for (const member of local) if (!this.local.has(member)) member.model.reset();
    this.bundle.replace(this.bundle.entries.map((entry) => ({ ...entry, cut: this.sum(partsOf(entry.cut)) })));
  }

  private seed(member: Member): void {
    const k = this.positions.get(member) ?? 0;
    const recent = this.bundle.entries.filter((entry) => entry.multiplier > 0 || entry.idle === 0);
    member.model.bundle.replace(recent.map((entry) => ({ ...entry, cut: partsOf(entry.cut)[k] })));
  }
}

export interface CommonSnapshot {
  readonly local: readonly number[];
  readonly entries: readonly BundleEntry<Cut[]>[];
}

const partsOf = (cut: Cut<Cut[]>): Cut[] => cut.primal ?? [];
