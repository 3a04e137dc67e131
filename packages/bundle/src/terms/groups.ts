// Which oracles share a bundle, and how the bundles of a sum share the memory.
import type { CutBundle } from "../models/cut-bundle.js";
import { CommonBundle, type CommonSnapshot, canJoin, type Member } from "./common-bundle.js";
import { merged, shouldMerge } from "./merging.js";
import type { Term } from "./term.js";

/** Settings of one common bundle. With `localModels: Infinity` there is none. */
export interface SumBundleOptions {
  /** How many of the oracles may have a model of their own at one time. */
  readonly localModels: number;
  /** The most cuts in the common bundle. */
  readonly maxBundleSize?: number;
}

/** `auto` forms groups where separate models would cost more than they tell. */
export type Grouping = SumBundleOptions | { readonly localModels: "auto"; readonly maxBundleSize?: number };

export type GroupSnapshot = CommonSnapshot & { readonly members: readonly number[] };

/**
 * In n variables, a subproblem's solution lies on a kink of at most n models. Each of the others contributes a single
 * cut, which their sum would give for less work. So there are at most so many models for each variable, beyond those
 * that together cost less than the rest of an iteration.
 */
const MODELS = { perVariable: 8, free: 200 };
/** The iterations for which an idle cut is kept. The more models there are, the sooner a lost cut is found again. */
const IDLE = { least: 15, alone: 85 };
/** Without a `maxBundleSize`, all cuts together have so many entries, so that an iteration's work grows only linearly. */
const WORK = { numbers: 3e6, leastCuts: 20 };
/** Beyond this share of the memory, the members' parts of the common cuts are reduced to their primals. */
const PARTS_SHARE = 1 / 4;

/** The common bundles of a sum. A term that is in none has a model of its own. */
export class Groups {
  all: CommonBundle[] = [];
  /** In bytes, for all cuts. */
  memoryLimit = Infinity;
  private grouping: Grouping = { localModels: Infinity };
  private homes = new Map<Term, CommonBundle>();

  constructor(private readonly terms: readonly Term[]) {}

  /** The bundle that models the term in place of its own model, if there is one. */
  of(term: Term): CommonBundle | undefined {
    const home = this.all.length > 0 ? this.homes.get(term) : undefined;
    return home?.isLocal(term) ? undefined : home;
  }

  /** The bundle whose cuts hold a part of the term. */
  holding(term: Term): CommonBundle | undefined {
    return this.homes.get(term);
  }

  /** Groups the terms anew. Those that come to share a bundle lose their cuts. */
  arrange(grouping: Grouping, dimension: number): void {
    const { localModels, maxBundleSize } = grouping;
    for (const group of this.all) group.dissolve();
    this.grouping = grouping;
    const members = this.terms.filter(canJoin);
    if (localModels === "auto") {
      const cheap = members.filter((member) => !member.polyhedral.isCostly);
      const shared = split(cheap, MODELS.free + MODELS.perVariable * dimension).filter((run) => run.length > 1);
      this.take(shared.map((run) => new CommonBundle(run, dimension, 0, maxBundleSize)));
    } else if (members.length <= Math.max(localModels, 1)) this.take([]);
    else this.take([new CommonBundle(members, dimension, localModels, maxBundleSize)]);
  }

  /** Gives up groups that this grouping would not have formed. */
  rearrangeIfAutomatic(dimension: number): void {
    if (this.grouping.localModels === "auto") this.arrange(this.grouping, dimension);
  }

  /** Before the bundles take in the candidates: merges them in pairs, if their cuts take too much work or memory. */
  mergeToFit(dimension: number): void {
    if (this.grouping.localModels !== "auto") return;
    const units = [...this.all, ...this.terms.filter((term): term is Member => canJoin(term) && !this.of(term))];
    const isCostly = this.terms.some((term) => term.polyhedral?.isCostly);
    if (!shouldMerge(units, dimension, this.memoryLimit, isCostly)) return;
    this.take(split(units, units.length >> 1).map((pair) => merged(pair, dimension, this.grouping.maxBundleSize)));
  }

  /** Keeps the bundles within the work and the memory that they may take. The parts of common cuts go first. */
  shrinkToFit(): void {
    const parted = this.all.filter((group) => group.keepsCuts && group.localModels === 0);
    if (parted.reduce((sum, { bundle }) => sum + bundle.bytes, 0) > PARTS_SHARE * this.memoryLimit) {
      for (const group of parted) group.keepPrimalsOnly();
    }
    const bundles: Bundle[] = this.all.map(({ bundle }) => bundle);
    for (const term of this.terms) if (term.polyhedral && !this.of(term)) bundles.push(term.polyhedral.bundle);
    const unsized = bundles.filter(({ maxSize }) => maxSize === undefined);
    shrinkLongest(unsized, "numbers", WORK.numbers, WORK.leastCuts);
    shrinkLongest(bundles, "bytes", this.memoryLimit, 2);
  }

  snapshot(): GroupSnapshot[] {
    const positions = new Map(this.all.length > 0 ? this.terms.map((term, k) => [term, k]) : []);
    return this.all.map((group) => ({
      ...group.snapshot(),
      members: group.members.map((member) => positions.get(member) ?? 0),
    }));
  }

  /** The members' own models must be restored afterwards. */
  restore(groups: readonly GroupSnapshot[], dimension: number): void {
    const { localModels, maxBundleSize } = this.grouping;
    const restored = groups.map((snapshot) => {
      const members = snapshot.members.map((k) => this.terms[k]).filter(canJoin);
      const count = localModels === "auto" ? snapshot.local.length : localModels;
      const group = new CommonBundle(members, dimension, count, maxBundleSize);
      group.restore(snapshot);
      return group;
    });
    this.take(restored);
  }

  private take(groups: CommonBundle[]): void {
    this.all = groups;
    this.homes = new Map();
    for (const group of groups) {
      for (const member of group.members) {
        this.homes.set(member, group);
        member.model.reset();
      }
    }
    const models = groups.length + this.terms.length - this.homes.size;
    const maxIdle = IDLE.least + Math.ceil(IDLE.alone / Math.sqrt(Math.max(models, 1)));
    for (const { bundle } of groups) bundle.maxIdle = maxIdle;
    for (const { polyhedral } of this.terms)
      if (polyhedral && !polyhedral.isCostly) polyhedral.bundle.maxIdle = maxIdle;
  }
}

type Bundle = Pick<CutBundle<unknown>, "entries" | "shrink" | "maxSize" | "bytes" | "numbers">;

/** Shortens the longest bundles until their total is within the limit, but none to fewer than `least` cuts. */
function shrinkLongest(bundles: readonly Bundle[], measure: "bytes" | "numbers", limit: number, least: number): void {
  const total = () => bundles.reduce((sum, bundle) => sum + bundle[measure], 0);
  let size = bundles.reduce((longest, { entries }) => Math.max(longest, entries.length), 0);
  while (size > least && total() > limit) {
    size = Math.max(size - 1 - (size >> 4), least);
    for (const bundle of bundles) bundle.shrink(size);
  }
}

/** At most `count` runs of neighbours, of nearly equal lengths. */
function split<Item>(items: readonly Item[], count: number): Item[][] {
  const runs = Math.min(count, items.length);
  const end = (k: number) => Math.floor((k * items.length) / runs);
  return Array.from({ length: runs }, (_, k) => items.slice(end(k), end(k + 1)));
}
