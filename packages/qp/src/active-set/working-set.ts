import type { SparseVector } from "@minorant/linalg";
import { type Column, type ColumnStore, METRIC } from "./columns.js";
import { UpdatedFactor } from "./factor.js";

/**
 * The columns whose multipliers may move, and the factor of their reduced Hessian.
 *
 * Each block has a reference column whose multiplier makes up the trace. Every other working column is a member, and
 * enters as its difference from the reference. The Hessian is the Gram matrix of these differences over the free
 * coordinates in the inverse diagonal metric, plus 1 on the diagonal for the vectors of the metric's factor.
 */
export class WorkingSet {
  readonly members: Column[] = [];
  /** By block. */
  references: Column[] = [];
  /** 1/Dᵢ for a free coordinate, and 0 for one at a bound. */
  readonly scale: Float64Array;
  /** Changes of the factor since it was last computed afresh. */
  age = 0;
  private readonly factor: UpdatedFactor;
  private readonly difference: number;
  private numbers = new Float64Array(32);
  private cachedSupport: Column[] | undefined;
  private lists = 0;

  constructor(private readonly store: ColumnStore) {
    this.scale = new Float64Array(store.dimension);
    this.factor = new UpdatedFactor(store.heap);
    this.difference = store.allocate();
  }

  /** The members, and the references of their blocks. */
  get support(): Column[] {
    if (this.cachedSupport) return this.cachedSupport;
    const support = this.members.slice();
    const list = ++this.lists;
    for (const { owner } of this.members) {
      if (owner < 0 || this.references[owner].listed === list) continue;
      this.references[owner].listed = list;
      support.push(this.references[owner]);
    }
    this.cachedSupport = support;
    return support;
  }

  /** Empties the set and takes new references. */
  restart(references: Column[]): void {
    for (const column of [...this.members, ...this.references]) column.working = false;
    for (const column of references) column.working = true;
    this.references = references;
    this.members.length = 0;
    this.factor.order = 0;
    this.cachedSupport = undefined;
    this.age = 0;
  }

  /** Computes the factor afresh, with each block's largest multiplier as its reference. */
  refactor(): void {
    const columns = [...this.references, ...this.members];
    const references = this.references.slice();
    for (const column of this.members) {
      if (column.owner >= 0 && column.multiplier > references[column.owner].multiplier)
        references[column.owner] = column;
    }
    this.restart(references);
    // Columns with small multipliers are the likeliest to leave, and the last column is the cheapest to remove.
    for (const column of columns.sort((a, b) => b.multiplier - a.multiplier)) if (!column.working) this.add(column);
    this.age = 0;
  }

  add(column: Column): void {
    const { store, scale, members } = this;
    const reference = column.owner >= 0 ? this.references[column.owner] : undefined;
    column.working = true;
    members.push(column);
    if (reference?.listed === this.lists) this.cachedSupport?.push(column);
    else this.cachedSupport = undefined;
    if (members.length > this.numbers.length) this.numbers = new Float64Array(2 * members.length);

    this.scaleDifference(column, reference);
    store.products(this.support, this.difference);
    const gram = this.reducedProducts();
    const last = members.length - 1;
    gram[last] = Math.max(gram[last], 0) + (column.owner === METRIC ? 1 : 0);
    const largest = gram[last] > 0 ? 1 : scale.reduce((most, entry) => Math.max(most, entry), 0);
    this.factor.append(gram, (column.norm + (reference?.norm ?? 0)) ** 2 * (largest || 1) || 1);
    this.age++;
  }

  /** Removes a member, or a reference that has a member to succeed it. Returns false for a reference that has none. */
  remove(column: Column): boolean {
    const { members, factor } = this;
    const { owner } = column;
    const isReference = owner >= 0 && this.references[owner] === column;
    const p = isReference ? members.findIndex((member) => member.owner === owner) : members.indexOf(column);
    if (p < 0) return false;
    if (isReference) {
      // The block's first member succeeds, because subtracting it from the later ones keeps the factor triangular.
      this.references[owner] = members[p];
      for (let q = p + 1; q < members.length; q++) if (members[q].owner === owner) factor.subtract(p, q);
    }
    factor.remove(p);
    members.splice(p, 1);
    column.working = false;
    this.cachedSupport = undefined;
    this.age++;
    return true;
  }

  /** Gives a block without members another reference. */
  replaceReference(column: Column): void {
    this.references[column.owner].working = false;
    this.references[column.owner] = column;
    column.working = true;
  }

  /** Frees the coordinates that were at a bound, and fixes those that were free. */
  flip(coordinates: readonly number[], inverseDiagonal: Float64Array): void {
    const { scale, store } = this;
    // An update costs about 3k² operations, and a new factor n·k²/2.
    let updating = coordinates.length <= 8 + store.dimension / 6;
    const freed = coordinates.filter((i) => scale[i] === 0);
    const fixed = coordinates.filter((i) => scale[i] !== 0);
    for (const i of freed) {
      scale[i] = inverseDiagonal[i];
      if (updating) this.factor.update(this.scaledRow(i, inverseDiagonal[i]));
    }
    for (const i of fixed) {
      scale[i] = 0;
      if (updating) updating = this.factor.downdate(this.scaledRow(i, inverseDiagonal[i]));
    }
    this.age += coordinates.length;
    if (!updating) this.refactor();
  }

  /** into = (reduced Hessian)⁻¹ · b, by member. */
  solve(b: Float64Array, into: Float64Array): void {
    this.factor.solve(b, into);
  }

  /** Writes scale · (column − reference). */
  private scaleDifference(column: Column, reference: Column | undefined): void {
    const { store, scale } = this;
    const parts = reference ? [column, reference] : [column];
    column.coefficient = 1;
    if (reference) reference.coefficient = -1;
    if (parts.some(({ sparse }) => !sparse)) {
      store.combine(parts, this.difference);
      const dense = store.view(this.difference);
      for (let i = 0; i < scale.length; i++) dense[i] *= scale[i];
      return;
    }
    const difference = store.view(this.difference).fill(0);
    for (const { sparse, coefficient } of parts) {
      const { indices, values } = sparse as SparseVector;
      for (let k = 0; k < indices.length; k++) difference[indices[k]] += coefficient * values[k] * scale[indices[k]];
    }
  }

  private scaledRow(i: number, scale: number): Float64Array {
    this.store.entries(this.support, i);
    const row = this.reducedProducts();
    const root = Math.sqrt(scale);
    for (let j = 0; j < this.members.length; j++) row[j] *= root;
    return row;
  }

  /** Each member's `product` minus its reference's. */
  private reducedProducts(): Float64Array {
    const { members, references, numbers } = this;
    for (let j = 0; j < members.length; j++) {
      const { product, owner } = members[j];
      numbers[j] = owner >= 0 ? product - references[owner].product : product;
    }
    return numbers;
  }
}
