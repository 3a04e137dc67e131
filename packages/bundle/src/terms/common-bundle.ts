import type { ModelBlock } from "@minorant/qp";
import type { Cut, PreparedChange } from "../interfaces.js";
import { type BundleEntry, CutBundle } from "../models/cut-bundle.js";
import { combineCuts, cutValue } from "../models/cuts.js";
import { findContradiction, type OracleChange, type PolyhedralModel } from "../models/polyhedral.js";
import { readSubgradient } from "../models/subgradient.js";
import type { FunctionChange } from "./options.js";
import type { Term, VariableChange } from "./term.js";

/** A term whose cuts can be summed with those of others. */
export type Member = Term & { readonly polyhedral: PolyhedralModel<unknown> };

/** An inexact function needs its own cuts to correct its values. */
export const canJoin = (term: Term): term is Member => term.polyhedral?.isInexact === false && !term.penalty;

/** A member's share of a common cut: its own cut, or only that cut's primal where memory is short. */
export type Part = Partial<Cut>;

export const isCut = (part: Part | undefined): part is Cut => part?.subgradient !== undefined;

/** The local models are chosen anew after this many descent steps, because a new choice rebuilds the common cuts. */
const SELECTION_PERIOD = 4;
/** A function keeps its local model unless another's error is this many times larger. */
const HYSTERESIS = 2;

/**
 * One bundle for the sum of several functions, so that the subproblem stays small. The functions that it models worst
 * may get local models. A common cut has its parts, one for each member, as its primal: they give the members'
 * aggregates, and let a member change, join or leave without loss.
 */
export class CommonBundle {
  readonly bundle: CutBundle<Part[]>;
  /** False once the parts have been reduced to their primals. */
  keepsCuts = true;
  private local = new Set<Term>();
  private readonly positions: Map<Term, number>;
  /** A running average of how far the common model lies below each member. */
  private readonly errors: Float64Array;
  private descentSteps = 0;

  constructor(
    readonly members: readonly Member[],
    dimension: number,
    readonly localModels = 0,
    maxSize?: number,
  ) {
    const combineParts = (rows: readonly Part[][], weights: readonly number[]) =>
      rows.some((parts) => parts.length === 0) ? [] : members.map((_, k) => this.combinePart(k, rows, weights));
    this.bundle = new CutBundle(dimension, combineParts, maxSize);
    this.positions = new Map(members.map((member, k) => [member, k]));
    this.errors = new Float64Array(localModels > 0 ? members.length : 0);
  }

  /** Whether a member has a model of its own at present. */
  isLocal(member: Term): boolean {
    return this.localModels > 0 && this.local.has(member);
  }

  /** Takes in the members' candidates, after their local models have. A sum with an infinite part has no cut. */
  update(isDescentStep: boolean): void {
    const parts: Cut[] = [];
    for (const { candidate } of this.members) if (candidate && candidate.value < Infinity) parts.push(candidate.cut);
    if (parts.length < this.members.length) return;
    this.bundle.add([this.sum(parts)]);
    if (isDescentStep && this.localModels > 0 && ++this.descentSteps % SELECTION_PERIOD === 0) this.select();
  }

  block(center: Float64Array): ModelBlock {
    const block = this.bundle.block(center);
    let value = 0;
    for (const member of this.members)
      if (!this.isLocal(member)) value += member.contribution(member.center?.value ?? 0);
    this.bundle.entries.forEach(({ cut }, j) => {
      if (block.values[j] > value) this.check(cut, center, value);
    });
    return block;
  }

  aggregateOf(member: Term): Part | undefined {
    const { cuts, weights } = this.bundle.active();
    if (cuts.length === 0) return undefined;
    return this.combinePart(this.positions.get(member) ?? 0, cuts.map(partsOf), weights);
  }

  /** Frees the members' own cuts, and keeps only their primals. */
  keepPrimalsOnly(): void {
    this.keepsCuts = false;
    const reduced = (cut: Cut<Part[]>) => ({ ...cut, primal: primalsOf(partsOf(cut)) });
    this.bundle.replace(this.bundle.entries.map((entry) => ({ ...entry, cut: reduced(entry.cut) })));
  }

  /** Its `commit` must follow those of the members. Cuts without their parts survive only what leaves the sum as it is. */
  prepareChange(change: VariableChange, changes: ReadonlyMap<Term, FunctionChange<unknown>>): PreparedChange {
    if (change.variables.isIdentity && !this.members.some((member) => changes.has(member))) {
      return { keepsValues: true, commit() {} };
    }
    const carriers = this.members.map((member) => {
      const own = member.modelChange(change, changes.get(member));
      return own && member.polyhedral.carrier({ ...own, data: own.data as OracleChange<unknown> | undefined });
    });
    const rows = this.bundle.entries.map((entry) => ({
      entry,
      parts: partsOf(entry.cut).flatMap((part, k) => (isCut(part) && (carriers[k] ? carriers[k](part) : part)) || []),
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
    for (const member of this.members) if (!this.isLocal(member)) this.seed(member);
  }

  snapshot(): CommonSnapshot {
    const local = Array.from(this.local, (member) => this.positions.get(member) ?? 0);
    return { local, entries: this.bundle.entries.map((entry) => ({ ...entry })) };
  }

  restore({ local, entries }: CommonSnapshot): void {
    this.local = new Set(local.map((k) => this.members[k]));
    this.keepsCuts = entries.every(({ cut }) => isCut(partsOf(cut)[0]));
    this.bundle.replace(entries.map((entry) => ({ ...entry })));
  }

  private sum(parts: Cut[]): Cut<Part[]> {
    const { dimension } = this.bundle;
    const dense = new Float64Array(dimension);
    let offset = 0;
    let magnitude = 0;
    for (let k = 0; k < parts.length; k++) {
      const member = this.members[k];
      if (this.isLocal(member)) continue;
      offset += member.addCut(parts[k], member.factor, dense);
      magnitude += member.factor * (parts[k].magnitude ?? 0);
    }
    const subgradient = readSubgradient(dense, dimension, dense);
    return { offset, magnitude, subgradient, primal: this.keepsCuts ? parts : primalsOf(parts) };
  }

  private combinePart(k: number, rows: readonly Part[][], weights: readonly number[]): Part {
    const { dimension, polyhedral } = this.members[k];
    const parts = rows.map((row) => row[k]);
    if (parts.every(isCut)) return combineCuts(parts, weights, dimension, polyhedral.combinePrimals);
    const primals = parts.map((part) => part?.primal);
    return { primal: primals.includes(undefined) ? undefined : polyhedral.combinePrimals(primals, weights) };
  }

  /** Blames a member if a common cut lies above the centre's value. Without parts, the newest cuts stand in for them. */
  private check(cut: Cut<Part[]>, point: Float64Array, value: number): void {
    const refuse = (member: Term, fault: Error) => {
      this.bundle.keep((entry) => entry.cut !== cut);
      return member.blame(fault);
    };
    let size = 0;
    let precision = 0;
    this.members.forEach((member, k) => {
      const { center, candidate } = member;
      if (!center) return;
      const part = partsOf(cut)[k];
      const own = isCut(part) ? part : (candidate?.value ?? Infinity) < Infinity && candidate?.cut;
      const fault = own && findContradiction(own, center);
      if (fault) throw refuse(member, fault);
      size += member.factor * (1 + Math.abs(center.value));
      precision = Math.max(precision, center.precision);
    });
    if (this.keepsCuts || !findContradiction(cut, { point, value, precision }, size)) return;
    const others = `one of the ${this.members.length} functions from this one on`;
    throw refuse(this.members[0], new Error(`${others} has a wrong subgradient, or is not convex.`));
  }

  private select(): void {
    const { members, errors, local } = this;
    const { cuts, weights } = this.bundle.active();
    members.forEach(({ candidate, factor }, k) => {
      if (!candidate) return;
      const model = cuts.reduce((sum, cut, j) => sum + weights[j] * cutValue(cutsOf(cut)[k], candidate.point), 0);
      errors[k] = errors[k] / 4 + factor * (candidate.value - model);
    });
    const merit = (k: number) => errors[k] * (local.has(members[k]) ? HYSTERESIS : 1);
    const ranking = members.map((_, k) => k).sort((a, b) => merit(b) - merit(a));
    const chosen = ranking.slice(0, this.localModels).map((k) => members[k]);
    if (chosen.every((member) => local.has(member))) return;
    for (const member of chosen) if (!local.has(member)) this.seed(member);
    this.local = new Set(chosen);
    for (const member of local) if (!this.local.has(member)) member.model.reset();
    this.bundle.replace(this.bundle.entries.map((entry) => ({ ...entry, cut: this.sum(cutsOf(entry.cut)) })));
  }

  /** Members' parts are often the same in many common cuts, and a column may stand only once in a subproblem. */
  private seed(member: Member): void {
    const k = this.positions.get(member) ?? 0;
    const entries = new Map<unknown, BundleEntry<unknown>>();
    for (const entry of this.bundle.entries) {
      const cut = partsOf(entry.cut)[k];
      if (!isCut(cut) || (entry.multiplier === 0 && entry.idle > 0)) continue;
      const multiplier = entry.multiplier + (entries.get(cut.subgradient)?.multiplier ?? 0);
      entries.set(cut.subgradient, { ...entry, cut, multiplier });
    }
    member.polyhedral.bundle.replace([...entries.values()]);
  }
}

export interface CommonSnapshot {
  readonly local: readonly number[];
  readonly entries: readonly BundleEntry<Part[]>[];
}

export const partsOf = (cut: Cut<Part[]>): Part[] => cut.primal ?? [];

/** A bundle with local models always keeps its members' cuts. */
const cutsOf = (cut: Cut<Part[]>): Cut[] => partsOf(cut).filter(isCut);

/** No parts at all, if no member has a primal. */
const primalsOf = (parts: readonly Part[]): Part[] =>
  parts.some(({ primal }) => primal !== undefined) ? parts.map(({ primal }) => ({ primal })) : [];
