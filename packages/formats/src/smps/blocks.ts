import type { Distribution, RandomBlock } from "@minorant/problem";
import { quote } from "../input/errors.js";
import { CONTINUOUS, readDistribution } from "./distributions.js";
import type { Lines } from "./lines.js";
import { totalProbability } from "./probabilities.js";
import type { Modification, Target, Targets } from "./targets.js";
import { periodOf } from "./time.js";

/** A block of the file, or a single number of a section INDEP. */
interface Draft {
  readonly name: string;
  readonly kind: string;
  readonly position: number;
  /** The period that the file gives, if it is not the first. */
  readonly stage: number | undefined;
  readonly targets: Target[];
  /** Each outcome's values by entry. A continuous block has one, its constants. */
  readonly outcomes: Map<number, number>[];
  readonly probabilities: number[];
  readonly terms: { readonly distribution: Distribution; readonly weights: Map<number, number> }[];
}

/** Reads the sections INDEP and BLOCKS, which both give independent blocks of random numbers. */
export class BlockSections {
  private readonly drafts = new Map<string | Target, Draft>();
  private readonly owners = new Map<Target, Draft>();
  private current: Draft | undefined;

  constructor(
    private readonly lines: Lines,
    private readonly targets: Targets,
  ) {}

  get isEmpty(): boolean {
    return this.drafts.size === 0;
  }

  openSection(): void {
    this.current = undefined;
  }

  /** A line of INDEP: the target, a value, perhaps the period, and the probability or a second parameter. */
  readIndependent(kind: string, how: Modification): void {
    const { lines, targets } = this;
    const { indent } = targets;
    const last = kind === "DISCRETE" ? "a probability" : "a second parameter";
    lines.expectFields([indent + 4, indent + 5], `a column or a right-hand side, a row, a value, a period and ${last}`);
    const target = targets.at(indent + 1);
    const draft = this.open(target, target.name, kind, lines.count === indent + 5 ? indent + 3 : undefined);
    if (kind === "DISCRETE") draft.probabilities.push(lines.probability(lines.count - 1));
    else if (draft.outcomes.length > 1) lines.fail(`${quote(target.name)} is given two distributions.`);
    this.set(draft, target, kind === "DISCRETE" ? targets.value(indent + 2) : 0, how);
    if (kind === "DISCRETE") return;
    draft.terms.push({ distribution: readDistribution(lines, kind, indent + 2), weights: new Map() });
    this.weigh(draft, target, 1, how);
  }

  /** A line of BLOCKS. In the kind LINTR, a block is its constants plus a weighted sum of the variables RV. */
  readBlockLine(kind: string, how: Modification): void {
    const { lines, targets, current } = this;
    const code = lines.fields.length(0) === 2 ? lines.text(0).toUpperCase() : "";
    if (code === "BL" && !targets.startsWithColumn) this.openBlock(kind);
    else if (!current) lines.fail("Expected BL, a block, its period and its probability.");
    else if (code === "RV" && kind === "LINTR" && !targets.startsWithColumn) this.openTerm(current);
    else if (current.terms.length > 0)
      targets.forEachPair((target, weight) => this.weigh(current, target, weight, how));
    else targets.forEachPair((target, value) => this.set(current, target, value, how));
  }

  finish(): RandomBlock[] {
    return [...this.drafts.values()].filter(({ targets }) => targets.length > 0).map((draft) => this.toBlock(draft));
  }

  private openBlock(kind: string): void {
    const { lines } = this;
    const isDiscrete = kind === "DISCRETE";
    if (isDiscrete) lines.expectFields([3, 4], "BL, a block, its period and its probability");
    else lines.expectFields([2, 3], "BL, a block and its period");
    const name = lines.text(1);
    this.current = this.open(name, name, kind, lines.count === (isDiscrete ? 4 : 3) ? 2 : undefined);
    if (isDiscrete) this.current.probabilities.push(lines.probability(lines.count - 1));
    else if (this.current.outcomes.length > 1) lines.fail(`The block ${quote(name)} is declared twice.`);
  }

  private openTerm(draft: Draft): void {
    const { lines } = this;
    const isConstant = lines.count > 2 && /^CONSTANT$/i.test(lines.text(2));
    if (!isConstant) lines.expectFields([5, 6], "RV, a name, a distribution and its two parameters");
    const name = lines.text(2).toUpperCase();
    if (!isConstant && !CONTINUOUS.test(name)) lines.fields.expected(2, "a distribution such as UNIFORM or NORMAL");
    const distribution = isConstant
      ? ({ kind: "uniform", lower: 1, upper: 1 } as const)
      : readDistribution(lines, name, 3);
    draft.terms.push({ distribution, weights: new Map() });
  }

  /** Starts the next outcome of a block. */
  private open(key: string | Target, name: string, kind: string, periodField: number | undefined): Draft {
    const { lines } = this;
    const stage = (periodField !== undefined && periodOf(lines, periodField, this.targets.stages)) || undefined;
    const { position } = lines.scanner;
    const empty = { targets: [], outcomes: [], probabilities: [], terms: [] };
    const draft: Draft = this.drafts.get(key) ?? { name, kind, position, stage, ...empty };
    if (draft.kind !== kind) lines.fail(`${quote(name)} is given two distributions.`);
    if (stage !== undefined && stage !== (draft.stage ?? stage)) lines.fail(`${quote(name)} is given two periods.`);
    this.drafts.set(key, draft);
    draft.outcomes.push(new Map());
    return draft;
  }

  private set(draft: Draft, target: Target, stated: number, how: Modification): void {
    const { targets, owners } = this;
    const owner = owners.get(target);
    if (owner && owner !== draft) {
      this.lines.fail(`${quote(target.name)} is already random in ${quote(owner.name)}, which is independent of this.`);
    }
    if (!owner) {
      owners.set(target, draft);
      draft.targets.push(target);
      targets.reveal(target, draft.stage ?? 1);
      // Later outcomes state only their differences from the first, and the first those from the core.
      for (const part of target.parts) draft.outcomes[0].set(part.entry, part.sign * target.coreValue + part.shift);
    }
    targets.assign(target, stated, how, (entry, value) => draft.outcomes.at(-1)?.set(entry, value));
  }

  private weigh(draft: Draft, target: Target, weight: number, how: Modification): void {
    if (this.owners.get(target) !== draft) this.set(draft, target, 0, how);
    const factor = how === "MULTIPLY" ? weight * target.coreValue : weight;
    if (!Number.isFinite(factor)) this.lines.fail(`The weight of ${quote(target.name)} cannot be ${factor}.`);
    for (const { entry, sign } of target.parts) draft.terms.at(-1)?.weights.set(entry, sign * factor);
  }

  private toBlock({ name, kind, position, targets, outcomes, probabilities, terms, ...draft }: Draft): RandomBlock {
    const firstNeed = targets.reduce((first, target) => Math.min(first, this.targets.stageOf(target)), Infinity);
    const stage = draft.stage ?? Math.max(1, firstNeed);
    const indices = targets.flatMap(({ parts }) => parts.map(({ entry }) => entry));
    const entries = Int32Array.from(indices);
    const valuesOf = (outcome: Map<number, number>) => indices.map((e) => outcome.get(e) ?? outcomes[0].get(e) ?? 0);
    if (kind !== "DISCRETE") {
      const weighted = terms.map(({ distribution, weights }) => ({
        distribution,
        weights: Float64Array.from(indices, (entry) => weights.get(entry) ?? 0),
      }));
      return {
        kind: "continuous",
        stage,
        entries,
        constants: Float64Array.from(valuesOf(outcomes[0])),
        terms: weighted,
      };
    }
    const total = totalProbability(this.lines, probabilities, quote(name), position);
    const isPossible = (_: unknown, outcome: number) => probabilities[outcome] > 0;
    return {
      kind: "discrete",
      stage,
      entries,
      probabilities: Float64Array.from(probabilities.filter(isPossible), (probability) => probability / total),
      values: Float64Array.from(outcomes.filter(isPossible).flatMap(valuesOf)),
    };
  }
}
