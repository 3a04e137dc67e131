import { svecLength } from "@minorant/matrix";

export interface RankTwoTerms {
  /** sym(ZFS⁻¹) of each matrix F as a short sum of terms uv' + vu', where u and v are [Z S⁻¹] times sparse vectors. */
  readonly termStarts: Int32Array;
  readonly vectorStarts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

interface Entries {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly weights: Float64Array;
}

/** Entries that agree with an outer product to this share are that product, but for rounding. */
const RANK_ONE_TOLERANCE = 1e-14;

/**
 * Writes matrices as sums of few terms: one for an outer product, and otherwise one for each row that has entries, or
 * two for each node of a greedy vertex cover if those are fewer.
 */
export class TermWriter {
  private readonly vectorStarts = [0];
  private readonly indices: number[] = [];
  private readonly values: number[] = [];
  /** By node, and all zero or empty between matrices. */
  private readonly degrees: Int32Array;
  private readonly column: Float64Array;
  private readonly lists: number[][];

  constructor(
    private readonly order: number,
    private readonly entries: Entries,
  ) {
    this.degrees = new Int32Array(order);
    this.column = new Float64Array(order);
    this.lists = Array.from({ length: order }, () => []);
  }

  write(entryStarts: Int32Array): RankTwoTerms {
    const termStarts = new Int32Array(entryStarts.length);
    for (let a = 1; a < entryStarts.length; a++) {
      if (!this.writeOuterProduct(entryStarts[a - 1], entryStarts[a]))
        this.writeSum(entryStarts[a - 1], entryStarts[a]);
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

  private writeSum(first: number, end: number): void {
    const { rows, columns } = this.entries;
    const { degrees, lists } = this;
    const support: number[] = [];
    for (let k = first; k < end; k++) {
      if (degrees[rows[k]]++ === 0) support.push(rows[k]);
      if (degrees[columns[k]]++ === 0) support.push(columns[k]);
    }
    // In the cover, each entry goes to its end of higher degree.
    const cover: number[] = [];
    for (let k = first; k < end; k++) {
      const node = degrees[rows[k]] > degrees[columns[k]] ? rows[k] : columns[k];
      if (lists[node].push(k) === 1) cover.push(node);
    }
    // A diagonal entry that is alone in its row needs only one of the two terms of a node.
    const isAlone = (node: number) => degrees[node] === 2 && rows[lists[node][0]] === columns[lists[node][0]];
    if (2 * cover.length - cover.filter(isAlone).length < support.length) {
      // A node k with the entries f gives eₖf' + feₖ', with Z on either side.
      for (const node of cover) {
        this.writeRow(node, 0, isAlone(node) ? 0.5 : 0.25);
        if (!isAlone(node)) this.writeRow(node, 1, 0.25);
      }
    } else {
      // Each row f gives eₖf', once the entries stand at both their ends.
      for (const node of cover) lists[node].length = 0;
      for (let k = first; k < end; k++) {
        lists[rows[k]].push(k);
        if (rows[k] !== columns[k]) lists[columns[k]].push(k);
      }
      for (const node of support) this.writeRow(node, 0, 0.5);
    }
    for (const node of support) {
      degrees[node] = 0;
      lists[node].length = 0;
    }
  }

  /** The term of a node and its entries, with Z on the side of the node or on the other. */
  private writeRow(node: number, side: number, diagonalShare: number): void {
    const { rows, columns, weights } = this.entries;
    const list = this.lists[node];
    this.push(node + side * this.order, 1);
    this.vectorStarts.push(this.indices.length);
    for (let at = 0; at < list.length; at++) {
      const k = list[at];
      const share = rows[k] === columns[k] ? diagonalShare : 0.25;
      this.push(rows[k] + columns[k] - node + (1 - side) * this.order, share * weights[k]);
    }
    this.vectorStarts.push(this.indices.length);
  }

  private push(index: number, value: number): void {
    this.indices.push(index);
    this.values.push(value);
  }
}
