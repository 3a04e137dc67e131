import type { BundleKernels, Heap } from "@minorant/kernels";

/**
 * No pivot's square falls below this share of its diagonal entry. That keeps the factor of a dependent set regular:
 * Newton's direction then runs along the dependency until a multiplier reaches zero.
 */
const PIVOT_FLOOR = 1e-14;

/** An upper triangular R with R'R = M, stored by rows, that follows changes of M in O(order²) each. */
export class UpdatedFactor {
  order = 0;
  private capacity = 0;
  private matrix = 0;
  /** Two work vectors. */
  private x = 0;
  private y = 0;

  constructor(private readonly heap: Heap<BundleKernels>) {}

  /** Borders M with a column, whose last entry is on the diagonal. `floor` is a positive scale for a zero diagonal. */
  append(column: Float64Array, floor: number): void {
    const k = this.order;
    if (k === this.capacity) this.grow();
    this.load(column);
    this.solveTransposed();
    const { f64, kernels } = this.heap;
    for (let i = 0; i < k; i++) f64[this.at(i, k) / 8] = f64[this.x / 8 + i];
    const least = PIVOT_FLOOR * (column[k] || floor);
    // A negative rest shows how large the rounding errors are. A smaller pivot would magnify them in each later column.
    f64[this.at(k, k) / 8] = Math.sqrt(Math.abs(column[k] - kernels.dot(k, this.x, this.x)) + least);
    this.order++;
  }

  /** Deletes row and column p of M. */
  remove(p: number): void {
    const { f64 } = this.heap;
    const tail = this.order - p - 1;
    f64.copyWithin(this.x / 8 + p + 1, this.at(p, p + 1) / 8, this.at(p, p + 1) / 8 + tail);
    for (let i = 0; i < p; i++) {
      const first = this.at(i, p) / 8;
      f64.copyWithin(first, first + 1, first + 1 + tail);
    }
    for (let i = p + 1; i < this.order; i++) this.absorb(i, i - 1);
    this.order--;
  }

  /** Follows the subtraction of vector p from a later vector q, where M is their Gram matrix. */
  subtract(p: number, q: number): void {
    const { f64 } = this.heap;
    for (let i = 0; i <= p; i++) f64[this.at(i, q) / 8] -= f64[this.at(i, p) / 8];
  }

  /** M += vv'. */
  update(v: Float64Array): void {
    this.load(v);
    for (let i = 0; i < this.order; i++) this.absorb(i, i);
  }

  /** M −= vv', by Saunders' orthogonal method. Returns false, with R unchanged, if M would be far from definite. */
  downdate(v: Float64Array): boolean {
    const k = this.order;
    this.load(v);
    this.solveTransposed();
    const { f64, kernels } = this.heap;
    const rest = 1 - kernels.dot(k, this.x, this.x);
    if (!(rest > -1e-6)) return false;
    let alpha = Math.sqrt(Math.max(rest, PIVOT_FLOOR));
    f64.fill(0, this.y / 8, this.y / 8 + k);
    for (let i = k - 1; i >= 0; i--) {
      const a = f64[this.x / 8 + i];
      const length = Math.sqrt(alpha * alpha + a * a);
      kernels.rotate(k - i, alpha / length, -a / length, this.at(i, i), this.y + 8 * i, this.at(i, i));
      alpha = length;
    }
    return true;
  }

  /** into = M⁻¹b. */
  solve(b: Float64Array, into: Float64Array): void {
    this.load(b);
    this.solveTransposed();
    const { f64, kernels } = this.heap;
    for (let k = this.order, i = k - 1; i >= 0; i--) {
      const diagonal = this.at(i, i);
      const known = kernels.dot(k - i - 1, diagonal + 8, this.x + 8 * i + 8);
      into[i] = f64[this.x / 8 + i] = (f64[this.x / 8 + i] - known) / f64[diagonal / 8];
    }
  }

  /** x = R'⁻¹x. */
  private solveTransposed(): void {
    const { f64, kernels } = this.heap;
    for (let i = 0, k = this.order; i < k; i++) {
      const entry = f64[this.x / 8 + i];
      if (entry === 0) continue;
      const diagonal = this.at(i, i);
      const solved = entry / f64[diagonal / 8];
      f64[this.x / 8 + i] = solved;
      kernels.addScaled(k - i - 1, -solved, diagonal + 8, this.x + 8 * i + 8);
    }
  }

  /** Rotates entry i of x into row i, which moves to the diagonal place `target`. */
  private absorb(i: number, target: number): void {
    const { f64, kernels } = this.heap;
    const a = f64[this.at(i, i) / 8];
    const b = f64[this.x / 8 + i];
    const length = Math.sqrt(a * a + b * b);
    kernels.rotate(this.order - i, a / length, b / length, this.at(i, i), this.x + 8 * i, this.at(target, target));
  }

  private load(v: Float64Array): void {
    const { f64 } = this.heap;
    for (let i = 0, x = this.x / 8; i < this.order; i++) f64[x + i] = v[i];
  }

  private at(row: number, column: number): number {
    return this.matrix + 8 * (row * this.capacity + column);
  }

  private grow(): void {
    // Not a power of two, so that the rows do not compete for the same cache sets.
    const capacity = 2 * this.capacity + 24;
    const matrix = this.heap.allocate(8 * capacity * (capacity + 2));
    for (let i = 0; i < this.order; i++) {
      this.heap.f64.copyWithin(matrix / 8 + i * (capacity + 1), this.at(i, i) / 8, this.at(i, this.order) / 8);
    }
    this.matrix = matrix;
    this.capacity = capacity;
    this.x = matrix + 8 * capacity * capacity;
    this.y = this.x + 8 * capacity;
  }
}
