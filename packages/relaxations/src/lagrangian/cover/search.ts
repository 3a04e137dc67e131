import type { CoverInstance } from "@minorant/formats";
import type { Random, SparseMatrix } from "@minorant/matrix";

/** The mean weight that a row starts with. It gains 1 for each step in which it is uncovered. */
const START_WEIGHT = 100;

/** A set of whole numbers below a limit, with constant-time changes. */
class IndexSet {
  readonly members: Int32Array;
  size = 0;
  private readonly places: Int32Array;

  constructor(limit: number) {
    this.members = new Int32Array(limit);
    this.places = new Int32Array(limit);
  }

  add(index: number): void {
    this.places[index] = this.size;
    this.members[this.size++] = index;
  }

  delete(index: number): void {
    const last = this.members[--this.size];
    this.members[this.places[index]] = last;
    this.places[last] = this.places[index];
  }
}

/**
 * Local search with row weights, after Gao, Yao, Weise and Li (2015). It keeps a partial cover that is cheaper than the
 * best cover, swaps columns to cover more weight, and makes the rows that stay uncovered heavier. The weights start
 * from the Lagrange multipliers. A column that costs nothing is always taken.
 */
export class CoverSearch {
  best: Int32Array;
  bestCost = Infinity;
  /** Matrix entries and columns visited so far. */
  work = 0;
  private readonly byRows: SparseMatrix;
  private readonly weights: Float64Array;
  /** For a chosen column, the weight that it alone covers. For another, the uncovered weight that it would cover. */
  private readonly scores: Float64Array;
  /** For each row, the number of its chosen columns and their exclusive or, which names a single one. */
  private readonly counts: Int32Array;
  private readonly coverers: Int32Array;
  /** The step at which each column last went in or out. */
  private readonly changed: Int32Array;
  private readonly chosen: IndexSet;
  private readonly uncovered: IndexSet;
  private cost = 0;
  private steps = 0;

  /** Starts with the greedy cover. Every row must have a column. */
  constructor(
    private readonly instance: CoverInstance,
    multipliers: Float64Array,
    private readonly random: Random,
  ) {
    const { costs, matrix } = instance;
    const mean = multipliers.reduce((sum, y) => sum + y, 0) / multipliers.length || 1;
    this.byRows = matrix.transpose();
    this.weights = multipliers.map((y) => 1 + Math.round((START_WEIGHT * y) / mean));
    this.scores = new Float64Array(matrix.columns);
    this.counts = new Int32Array(matrix.rows);
    this.coverers = new Int32Array(matrix.rows);
    this.changed = new Int32Array(matrix.columns).fill(-2);
    this.chosen = new IndexSet(matrix.columns);
    this.uncovered = new IndexSet(matrix.rows);
    for (let i = 0; i < matrix.rows; i++) {
      this.uncovered.add(i);
      this.addToScores(i, this.weights[i]);
    }
    for (let j = 0; j < costs.length; j++) if (costs[j] <= 0) this.add(j);
    while (this.uncovered.size > 0) this.add(this.bestAddition());
    for (const j of this.chosen.members.slice(0, this.chosen.size).sort((a, b) => costs[b] - costs[a])) {
      if (this.scores[j] === 0 && costs[j] > 0) this.remove(j);
    }
    this.best = this.record();
  }

  /** Searches until `work` has reached the given figure. Returns false if no cover can be cheaper. */
  run(untilWork: number): boolean {
    const { uncovered } = this;
    while (this.work < untilWork) {
      this.steps++;
      const added = uncovered.size > 0 ? this.bestAddition() : -1;
      if (added >= 0) this.add(added);
      for (;;) {
        if (uncovered.size === 0 && this.cost < this.bestCost) this.best = this.record();
        if (this.cost < this.bestCost) break;
        const removed = this.bestRemoval(added);
        if (removed < 0) return false;
        this.remove(removed);
      }
      for (let k = 0; k < uncovered.size; k++) {
        this.weights[uncovered.members[k]]++;
        this.addToScores(uncovered.members[k], 1);
      }
    }
    return true;
  }

  private record(): Int32Array {
    this.bestCost = this.cost;
    return this.chosen.members.slice(0, this.chosen.size);
  }

  /** The column of a random uncovered row that gains most for its cost. One that has just left is the last choice. */
  private bestAddition(): number {
    const { scores, changed, uncovered } = this;
    const { costs } = this.instance;
    const { columnStarts, rowIndices } = this.byRows;
    const row = uncovered.members[this.random.integer(uncovered.size)];
    let best = -1;
    let most = -1;
    for (let p = columnStarts[row]; p < columnStarts[row + 1]; p++) {
      const j = rowIndices[p];
      const gain = changed[j] >= this.steps - 1 ? 0 : scores[j] / costs[j];
      if (gain < most || (gain === most && changed[j] >= changed[best])) continue;
      most = gain;
      best = j;
    }
    return best;
  }

  /** The chosen column that loses least for its cost, and the oldest of those. `spared` is the last choice. */
  private bestRemoval(spared: number): number {
    const { scores, changed } = this;
    const { costs } = this.instance;
    const { members, size } = this.chosen;
    let best = -1;
    let least = Infinity;
    for (let k = 0; k < size; k++) {
      const j = members[k];
      if (costs[j] <= 0) continue;
      const loss = j === spared ? Infinity : scores[j] / costs[j];
      if (best >= 0 && (loss > least || (loss === least && changed[j] >= changed[best]))) continue;
      least = loss;
      best = j;
    }
    this.work += size;
    return best;
  }

  private add(column: number): void {
    const { counts, coverers, scores, weights } = this;
    const { columnStarts, rowIndices } = this.instance.matrix;
    const score = scores[column];
    for (let p = columnStarts[column]; p < columnStarts[column + 1]; p++) {
      const i = rowIndices[p];
      if (counts[i] === 1) scores[coverers[i]] -= weights[i];
      if (counts[i]++ === 0) {
        this.uncovered.delete(i);
        this.addToScores(i, -weights[i]);
      }
      coverers[i] ^= column;
    }
    this.chosen.add(column);
    this.note(column, score, 1);
  }

  private remove(column: number): void {
    const { counts, coverers, scores, weights } = this;
    const { columnStarts, rowIndices } = this.instance.matrix;
    const score = scores[column];
    for (let p = columnStarts[column]; p < columnStarts[column + 1]; p++) {
      const i = rowIndices[p];
      coverers[i] ^= column;
      if (--counts[i] === 1) scores[coverers[i]] += weights[i];
      if (counts[i] === 0) {
        this.uncovered.add(i);
        this.addToScores(i, weights[i]);
      }
    }
    this.chosen.delete(column);
    this.note(column, score, -1);
  }

  /** What a column gains by going in, it loses by going out, so its own score is the one from before the move. */
  private note(column: number, score: number, sign: number): void {
    const { costs, matrix } = this.instance;
    this.scores[column] = score;
    this.changed[column] = this.steps;
    this.cost += sign * costs[column];
    this.work += 1 + matrix.columnStarts[column + 1] - matrix.columnStarts[column];
  }

  private addToScores(row: number, amount: number): void {
    const { scores } = this;
    const { columnStarts, rowIndices } = this.byRows;
    const end = columnStarts[row + 1];
    for (let p = columnStarts[row]; p < end; p++) scores[rowIndices[p]] += amount;
    this.work += end - columnStarts[row];
  }
}
