import { svecLength } from "@minorant/matrix";
import type { StandardForm } from "../../form/standard-form.js";

/** The constraint matrices of one block, laid out as the Schur kernels want them. */
export interface SchurPlan {
  readonly order: number;
  /** The variables of the block, those with the most entries first (Fujisawa, Kojima and Nakata, 1997). */
  readonly variables: Int32Array;
  /** The positions (row, column) that have an entry. The variables from number a on use only the first `needed[a]`. */
  readonly positions: Int32Array;
  readonly needed: Int32Array;
  /** Each matrix by entries: the position, and the value, doubled off the diagonal. */
  readonly entryStarts: Int32Array;
  readonly places: Int32Array;
  readonly weights: Float64Array;
  /** sym(ZFS⁻¹) of each matrix F as a short sum of terms uv' + vu', where u and v are [Z S⁻¹] times sparse vectors. */
  readonly termStarts: Int32Array;
  readonly vectorStarts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

/** One variable's entries of `blockMatrix` within one block. */
interface Run {
  readonly variable: number;
  readonly first: number;
  end: number;
}

export function planSchur(form: StandardForm): SchurPlan[] {
  const { blocks, blockMatrix } = form;
  if (blocks.length === 0) return [];
  const { columnStarts, rowIndices } = blockMatrix;
  const owners = new Int32Array(blockMatrix.rows);
  blocks.forEach(({ start, order }, block) => {
    owners.fill(block, start, start + svecLength(order));
  });
  const runs = blocks.map((): Run[] => []);
  for (let variable = 0; variable < blockMatrix.columns; variable++) {
    for (let k = columnStarts[variable]; k < columnStarts[variable + 1]; ) {
      const block = owners[rowIndices[k]];
      const first = k;
      while (k < columnStarts[variable + 1] && owners[rowIndices[k]] === block) k++;
      runs[block].push({ variable, first, end: k });
    }
  }
  return runs.map((blockRuns, block) => planBlock(form, block, blockRuns));
}

function planBlock({ blocks, blockMatrix }: StandardForm, block: number, runs: Run[]): SchurPlan {
  const { start, order } = blocks[block];
  runs.sort((a, b) => b.end - b.first - (a.end - a.first));
  const entryStarts = new Int32Array(runs.length + 1);
  runs.forEach(({ first, end }, a) => {
    entryStarts[a + 1] = entryStarts[a] + end - first;
  });
  const count = entryStarts[runs.length];
  const entries = { rows: new Int32Array(count), columns: new Int32Array(count), weights: new Float64Array(count) };
  const places = new Int32Array(count);
  const needed = new Int32Array(runs.length);
  const positions: number[] = [];
  const numbers = new Int32Array(svecLength(order)).fill(-1);
  const columnOf = new Int32Array(numbers.length);
  for (let j = 0, at = 0; j < order; at += order - j++) columnOf.fill(j, at, at + order - j);
  for (let a = runs.length - 1; a >= 0; a--) {
    for (let k = runs[a].first, at = entryStarts[a]; k < runs[a].end; k++, at++) {
      const index = blockMatrix.rowIndices[k] - start;
      const column = columnOf[index];
      const row = index - column * order + (column * (column + 1)) / 2;
      if (numbers[index] < 0) numbers[index] = positions.push(row, column) / 2 - 1;
      places[at] = numbers[index];
      entries.rows[at] = row;
      entries.columns[at] = column;
      entries.weights[at] = (row === column ? 1 : Math.SQRT2) * blockMatrix.values[k];
    }
    needed[a] = positions.length / 2;
  }
  return {
    order,
    variables: Int32Array.from(runs, (run) => run.variable),
    positions: new Int32Array(positions),
    needed,
    entryStarts,
    places,
    weights: entries.weights,
    ...new TermWriter(order, entries).write(entryStarts),
  };
}

interface Entries {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly weights: Float64Array;
}

/** Entries that agree with an outer product to this share are that product, but for rounding. */
const RANK_ONE_TOLERANCE = 1e-14;

/** Writes matrices as sums of terms: one for an outer product, else two for each node of a greedy vertex cover. */
class TermWriter {
  private readonly vectorStarts = [0];
  private readonly indices: number[] = [];
  private readonly values: number[] = [];
  /** By node, and all zero or empty between matrices. */
  private readonly degrees: Int32Array;
  private readonly column: Float64Array;
  private readonly covered: number[][];

  constructor(
    private readonly order: number,
    private readonly entries: Entries,
  ) {
    this.degrees = new Int32Array(order);
    this.column = new Float64Array(order);
    this.covered = Array.from({ length: order }, () => []);
  }

  write(entryStarts: Int32Array): Pick<SchurPlan, "termStarts" | "vectorStarts" | "indices" | "values"> {
    const termStarts = new Int32Array(entryStarts.length);
    for (let a = 1; a < entryStarts.length; a++) {
      if (!this.writeOuterProduct(entryStarts[a - 1], entryStarts[a]))
        this.writeCover(entryStarts[a - 1], entryStarts[a]);
      termStarts[a] = (this.vectorStarts.length - 1) / 2;
    }
    const { vectorStarts, indices, values } = this;
    return {
      termStarts,
      vectorStarts: new Int32Array(vectorStarts),
      indices: new Int32Array(indices),
      values: new Float64Array(values),
    };
  }

  /** F = vv'/v₀, where v is F's first column. */
  private writeOuterProduct(first: number, end: number): boolean {
    const { rows, columns, weights } = this.entries;
    const { column } = this;
    let size = 0;
    while (first + size < end && columns[first + size] === columns[first]) size++;
    if (size < 2 || rows[first] !== columns[first] || svecLength(size) !== end - first) return false;
    const support = rows.subarray(first, first + size);
    const pivot = weights[first];
    for (let k = 0; k < size; k++) column[support[k]] = k === 0 ? pivot : weights[first + k] / 2;
    let holds = true;
    for (let k = first; k < end && holds; k++) {
      const expected = ((rows[k] === columns[k] ? 1 : 2) * column[rows[k]] * column[columns[k]]) / pivot;
      holds = Math.abs(weights[k] - expected) <= RANK_ONE_TOLERANCE * Math.abs(expected);
    }
    if (holds) {
      for (const node of support) this.push(node, column[node]);
      this.vectorStarts.push(this.indices.length);
      for (const node of support) this.push(this.order + node, column[node] / (2 * pivot));
      this.vectorStarts.push(this.indices.length);
    }
    for (const node of support) column[node] = 0;
    return holds;
  }

  /** Each entry goes to its end of higher degree, and a node k with entries f gives eₖf' + feₖ', with Z on either side. */
  private writeCover(first: number, end: number): void {
    const { rows, columns, weights } = this.entries;
    const { degrees, covered } = this;
    for (let k = first; k < end; k++) {
      degrees[rows[k]]++;
      degrees[columns[k]]++;
    }
    const cover: number[] = [];
    for (let k = first; k < end; k++) {
      const node = degrees[rows[k]] > degrees[columns[k]] ? rows[k] : columns[k];
      if (covered[node].push(k) === 1) cover.push(node);
    }
    for (const node of cover) {
      const own = covered[node];
      // For a diagonal entry alone, the two terms are the same.
      const sides = own.length === 1 && rows[own[0]] === columns[own[0]] ? 1 : 2;
      for (let side = 0; side < sides; side++) {
        this.push(node + side * this.order, 1 / sides);
        this.vectorStarts.push(this.indices.length);
        for (const k of own) this.push(rows[k] + columns[k] - node + (1 - side) * this.order, weights[k] / 2);
        this.vectorStarts.push(this.indices.length);
      }
      own.length = 0;
    }
    for (let k = first; k < end; k++) {
      degrees[rows[k]] = 0;
      degrees[columns[k]] = 0;
    }
  }

  private push(index: number, value: number): void {
    this.indices.push(index);
    this.values.push(value);
  }
}
