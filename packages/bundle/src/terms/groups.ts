// Which oracles share a bundle, and how the bundles of a sum share the memory.
import { addVector } from "@minorant/qp";
import type { Cut } from "../interfaces.js";
import type { CutBundle } from "../models/cut-bundle.js";
import { cutBytes } from "../models/cuts.js";
import { readSubgradient } from "../models/subgradient.js";
import { CommonBundle, type CommonSnapshot, canJoin, type Member, type Part, partsOf } from "./common-bundle.js";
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
/** The memory must have room for so many cuts in each bundle, or else there are too many bundles. */
const LEAST_CUTS = 8;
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

  /** Before the bundles take in the candidates: merges them in pairs, unless each has room for enough cuts. */
  mergeToFit(dimension: number): void {
    if (this.grouping.localModels !== "auto" || this.bytes() < this.memoryLimit / LEAST_CUTS) return;
    const units = [...this.all, ...this.terms.filter((term): term is Member => canJoin(term) && !this.of(term))];
    const bytes = units.reduce((sum, unit) => sum + newestBytes(unit), 0);
    if (units.length < 2 || LEAST_CUTS * bytes <= this.memoryLimit) return;
    this.take(split(units, units.length >> 1).map((pair) => merged(pair, dimension, this.grouping.maxBundleSize)));
  }

  /** Frees the parts of common cuts if they take too much, and then shrinks the longest bundles until all fit. */
  shrinkToFit(): void {
    const parted = this.all.filter((group) => group.keepsCuts && group.localModels === 0);
    if (parted.reduce((sum, { bundle }) => sum + bundle.bytes, 0) > PARTS_SHARE * this.memoryLimit) {
      for (const group of parted) group.keepPrimalsOnly();
    }
    if (this.bytes() <= this.memoryLimit) return;
    const bundles = this.bundles();
    let size = bundles.reduce((longest, { entries }) => Math.max(longest, entries.length), 0);
    while (size > 2 && this.bytes() > this.memoryLimit) {
      size = Math.floor(0.9 * size);
      for (const bundle of bundles) bundle.shrink(size);
    }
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
  }

  private bundles(): Pick<CutBundle<unknown>, "entries" | "shrink">[] {
    return [...this.all, ...this.terms.flatMap((term) => term.polyhedral ?? [])].map(({ bundle }) => bundle);
  }

  private bytes(): number {
    let bytes = 0;
    for (const { bundle } of this.all) bytes += bundle.bytes;
    for (const { polyhedral } of this.terms) if (polyhedral) bytes += polyhedral.bundle.bytes;
    return bytes;
  }
}

/** At most `count` runs of neighbours, of nearly equal lengths. */
function split<Item>(items: readonly Item[], count: number): Item[][] {
  const runs = Math.min(count, items.length);
  const end = (k: number) => Math.floor((k * items.length) / runs);
  return Array.from({ length: runs }, (_, k) => items.slice(end(k), end(k + 1)));
}

/** The memory of a bundle's newest cut, apart from its primal, which no merging saves. */
function newestBytes(unit: CommonBundle | Member): number {
  const { bundle } = unit instanceof CommonBundle ? unit : unit.polyhedral;
  const cut = bundle.entries.findLast((entry) => !entry.isAggregate)?.cut;
  return cut ? cutBytes({ ...cut, primal: undefined }) : 0;
}

/** One bundle in place of several. It starts with the sum of their aggregates, which keeps the method convergent. */
function merged(units: readonly (CommonBundle | Member)[], dimension: number, maxSize?: number): CommonBundle {
  const members = units.flatMap((unit) => (unit instanceof CommonBundle ? unit.members : [unit]));
  const group = new CommonBundle(members, dimension, 0, maxSize);
  const dense = new Float64Array(dimension);
  const parts: Part[] = [];
  let [offset, magnitude] = [0, 0];
  for (const unit of units) {
    const isGroup = unit instanceof CommonBundle;
    const cut = isGroup ? unit.bundle.aggregate() : unit.model.aggregate();
    if (!cut) return group;
    magnitude += (isGroup ? 1 : unit.factor) * (cut.magnitude ?? 0);
    if (isGroup) {
      offset += cut.offset;
      addVector(1, cut.subgradient, dense);
      for (let k = 0; k < unit.members.length; k++) parts.push(partsOf(cut as Cut<Part[]>)[k] ?? {});
    } else {
      offset += unit.addCut(cut, unit.factor, dense);
      parts.push(cut);
    }
  }
  const cut = { offset, magnitude, subgradient: readSubgradient(dense, dimension, dense), primal: parts };
  group.bundle.replace([{ cut, multiplier: 1, idle: 0, isAggregate: true }]);
  // Memory is short, or nothing would be merged.
  group.keepPrimalsOnly();
  return group;
}
