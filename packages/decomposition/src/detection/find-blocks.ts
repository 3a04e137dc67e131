import { type ConicProblem, type Partition, validateProblem } from "@minorant/problem";
import { type Classes, classify, classifyByLength } from "./classes.js";
import { communityBorders } from "./communities.js";
import { scoreOf } from "./score.js";
import { type Border, type Split, splitWithout } from "./split.js";
import { lengthOf, type Side, type Structure, structureOf } from "./structure.js";
import { sweepBorders } from "./sweeps.js";

/** A model has a few families of rows. Smaller classes beyond these start in the border, as one. */
const MOST_CLASSES = 12;

/** Each trial reads the matrix a few times. Trials beyond the first for each class stop at so many entries in all. */
const ENTRY_BUDGET = 30_000_000;

/** Clustering costs as much as about so many trials. */
const TRIALS_PER_CLUSTERING = 30;

/**
 * A border from lengths, order or clusters may cut through the model's families, and through the equality of its blocks,
 * so its score counts for less.
 */
const CUT_DISCOUNT = 2 / 3;

/**
 * Finds a partition of a problem into blocks, or `undefined` if it has no useful one. It tries classes of rows and of
 * columns as the border, and takes the components that remain. The result depends on the problem alone.
 */
export function findBlocks(problem: ConicProblem): Partition | undefined {
  validateProblem(problem);
  if (problem.rows.lower.length + problem.conic.cones.length + problem.semidefinite.length < 2) return undefined;
  const search = new Search(structureOf(problem));
  const { structure } = search;
  search.try(search.borderOf("rows", new Uint8Array(structure.rows.count)));
  for (const side of ["rows", "columns"] as const) {
    const tried: Classes[] = [];
    const families = classify(structure, side);
    for (const classes of [...families, classifyByLength(structure, side)]) {
      const isNew = !tried.some((other) => other.every((label, k) => label === classes[k]));
      if (isNew) search.tryClasses(side, classes, families.includes(classes) ? 1 : CUT_DISCOUNT);
      tried.push(classes);
    }
    for (const members of sweepBorders(structure, side)) search.try(search.borderOf(side, members), CUT_DISCOUNT);
  }
  if (search.entries * TRIALS_PER_CLUSTERING <= ENTRY_BUDGET) {
    for (const border of communityBorders(structure)) search.try(border, CUT_DISCOUNT);
  }
  return search.best && toPartition(problem, search.best.split);
}

class Search {
  best?: { readonly split: Split; readonly value: number };
  readonly entries: number;
  private trials = 0;

  constructor(readonly structure: Structure) {
    this.entries = structure.values.length + structure.rows.count + structure.columns.count;
  }

  borderOf(side: Side, members: Uint8Array): Border {
    const { rows, columns } = this.structure;
    return { rows: new Uint8Array(rows.count), columns: new Uint8Array(columns.count), [side]: members };
  }

  /** Returns the score of a border, and keeps the best useful one. */
  try(border: Border, discount = 1): number {
    this.trials++;
    const split = splitWithout(this.structure, border);
    const { value, isUseful } = scoreOf(this.structure, split);
    if (isUseful && discount * value > (this.best?.value ?? 0)) this.best = { split, value: discount * value };
    return value;
  }

  /**
   * Looks for the best set of classes to keep in the blocks. From a start, each class in turn changes sides if that is
   * better. The starts are all classes, and each class alone, since a border often needs two classes to split anything.
   */
  tryClasses(side: Side, classes: Classes, discount: number): void {
    const bits = this.bitsOf(side, classes);
    const all = bits.reduce((set, bit) => set | bit, 0);
    const singles = Array.from({ length: 32 - Math.clz32(all) }, (_, k) => 1 << k);
    const values = new Map<number, number>([[0, 0]]);
    const scoreKeeping = (kept: number) => {
      if (!values.has(kept)) {
        const members = new Uint8Array(classes.length);
        for (let k = 0; k < members.length; k++) members[k] = Number((kept & bits[classes[k]]) === 0);
        values.set(kept, this.try(this.borderOf(side, members), discount));
      }
      return values.get(kept) as number;
    };
    for (const start of [0, all, ...singles]) {
      if (start !== 0 && this.trials * this.entries > ENTRY_BUDGET) return;
      for (let kept = start, before = -1; kept !== before; ) {
        before = kept;
        for (const bit of singles) if (scoreKeeping(kept ^ bit) > scoreKeeping(kept)) kept ^= bit;
      }
    }
  }

  /** A bit for each class, in the order of their mean lengths, since short rows are the likeliest to lie in a block. */
  private bitsOf(side: Side, classes: Classes): Int32Array {
    const count = classes.reduce((most, label) => Math.max(most, label + 1), 0);
    const [members, entries] = [new Float64Array(count), new Float64Array(count)];
    classes.forEach((label, k) => {
      members[label]++;
      entries[label] += lengthOf(this.structure[side], k);
    });
    const largest = Array.from({ length: count }, (_, label) => label)
      .sort((a, b) => entries[b] - entries[a])
      .slice(0, MOST_CLASSES)
      .sort((a, b) => entries[a] / members[a] - entries[b] / members[b]);
    const bits = new Int32Array(count).fill(1 << MOST_CLASSES);
    for (const [place, label] of largest.entries()) bits[label] = 1 << place;
    return bits;
  }
}

function toPartition({ rows, conic }: ConicProblem, split: Split): Partition {
  const firstCone = rows.lower.length;
  const firstInequality = firstCone + conic.cones.length;
  return {
    blockCount: split.blockCount,
    rows: split.rows.slice(0, firstCone),
    cones: split.rows.slice(firstCone, firstInequality),
    semidefinite: split.rows.slice(firstInequality),
    variables: split.columns,
  };
}
