// Cuppen's method: a tridiagonal matrix is two smaller ones plus a term of rank one. The norm must be near 1.
import { identityPermutation } from "../operands.js";
import type { Block, Workspace } from "../workspace.js";
import { implicitQl } from "./implicit-ql.js";
import { SecularEquation } from "./secular.js";
import type { Tridiagonal } from "./tridiagonalize.js";

/** Up to this order the QL iteration is faster. */
const QL_ORDER = 32;
/** A change of this size, to a matrix of norm 1, is within the rounding of the reduction before it. */
const DEFLATION_TOLERANCE = 4 * Number.EPSILON;

/** The halves in which a column of eigenvectors is not zero. */
const TOP = 0;
const BOTH = 1;
const BOTTOM = 2;

/** Given all the eigenvalues, in no order, it returns a test that holds for those of one interval. */
type Choice = (values: Float64Array) => (value: number) => boolean;

/**
 * Turns the diagonal into the eigenvalues, in no order, and returns the eigenvectors. With `choose`, the columns of the
 * eigenvalues that fail its test are undefined, which saves most of the last and largest product.
 */
export function divideAndConquer(space: Workspace, t: Tridiagonal, choose?: Choice): Block {
  const vectors = space.identity(t.diagonal.length);
  solve(space, t, 0, vectors.rows, vectors, choose);
  return vectors;
}

function solve(space: Workspace, t: Tridiagonal, first: number, end: number, vectors: Block, choose?: Choice): void {
  const order = end - first;
  if (order <= QL_ORDER) {
    implicitQl(space, t, first, end, vectors.part(first, 0, order));
    return;
  }
  const half = 4 * Math.round(order / 8);
  const middle = first + half;
  const coupling = t.offDiagonal[middle - 1];
  t.diagonal[middle - 1] -= Math.abs(coupling);
  t.diagonal[middle] -= Math.abs(coupling);
  solve(space, t, first, middle, vectors);
  solve(space, t, middle, end, vectors);
  const q = vectors.part(first, first, order, order);
  space.scoped(() => new Merge(space, t.diagonal.subarray(first, end), q, half, coupling).run(choose));
}

/** Replaces Q and D by the eigenvectors and eigenvalues of Q (D + rho · z z') Q', where Q is block diagonal. */
class Merge {
  private readonly z: Float64Array;
  private readonly rho: number;
  private readonly halves: Uint8Array;

  constructor(
    private readonly space: Workspace,
    private readonly d: Float64Array,
    private readonly q: Block,
    half: number,
    coupling: number,
  ) {
    this.rho = 2 * Math.abs(coupling);
    this.halves = new Uint8Array(d.length).fill(BOTTOM, half);
    this.z = new Float64Array(d.length);
    for (let j = 0; j < d.length; j++) {
      const entry = j < half ? space.f64[q.index(half - 1, j)] : Math.sign(coupling) * space.f64[q.index(half, j)];
      this.z[j] = Math.SQRT1_2 * entry;
    }
  }

  run(choose: Choice | undefined): void {
    const { space, d, q } = this;
    const kept = this.deflate();
    const count = kept.length;
    const poles = new Float64Array(count);
    const z = new Float64Array(count);
    for (let i = 0; i < count; i++) {
      poles[i] = d[kept[i]];
      z[i] = this.z[kept[i]];
    }
    const equation = new SecularEquation(space, poles, z, this.rho);
    const rowPoles = this.groupByHalves(kept);
    const old = space.allocate(q.rows, count);
    for (let r = 0; r < count; r++) space.copy(q.part(0, kept[rowPoles[r]], q.rows, 1), old.part(0, r));
    const rotation = space.allocate(count, count);
    equation.vectors(rowPoles, rotation);
    this.vacateFront(kept);
    for (let i = 0; i < count; i++) d[i] = equation.root(i);
    // The roots ascend, so the chosen ones are adjacent.
    const roots = d.subarray(0, count);
    const isChosen = choose?.(d);
    const first = isChosen ? roots.findIndex(isChosen) : 0;
    const end = isChosen ? roots.findLastIndex(isChosen) + 1 : count;
    if (first < 0) return;
    space.multiply(1, old, rotation.part(0, first, count, end - first), q.part(0, first, q.rows, end - first));
  }

  /** Sets aside the eigenpairs that the rank-one term hardly moves. Returns the other columns, by ascending d. */
  private deflate(): number[] {
    const { d, z } = this;
    const kept: number[] = [];
    for (const j of ascendingOrder(d)) {
      if (this.rho * Math.abs(z[j]) <= DEFLATION_TOLERANCE) continue;
      if (kept.length > 0 && this.absorb(kept[kept.length - 1], j)) kept.pop();
      kept.push(j);
    }
    return kept;
  }

  /** Rotates zᵢ into zⱼ, if the off-diagonal entry that this gives D is negligible. */
  private absorb(i: number, j: number): boolean {
    const { d, z, q, halves } = this;
    const length = Math.sqrt(z[i] * z[i] + z[j] * z[j]);
    const cosine = z[j] / length;
    const sine = -z[i] / length;
    const distance = d[j] - d[i];
    if (Math.abs(distance * cosine * sine) > DEFLATION_TOLERANCE) return false;
    this.space.kernels.rotate(q.rows, cosine, sine, q.at(0, i), q.at(0, j));
    z[j] = length;
    d[i] += sine * sine * distance;
    d[j] -= sine * sine * distance;
    if (halves[i] !== halves[j]) halves[j] = BOTH;
    return true;
  }

  /** An order of the kept columns in which their zeros form two blocks, which the product then skips. */
  private groupByHalves(kept: readonly number[]): Int32Array {
    const order = new Int32Array(kept.length);
    let count = 0;
    for (const half of [TOP, BOTH, BOTTOM]) {
      for (let i = 0; i < kept.length; i++) if (this.halves[kept[i]] === half) order[count++] = i;
    }
    return order;
  }

  /** Moves the deflated eigenpairs behind the first `kept.length` columns, and clears those. */
  private vacateFront(kept: readonly number[]): void {
    const { space, d, q } = this;
    const isKept = new Uint8Array(d.length);
    for (const j of kept) isKept[j] = 1;
    for (let j = 0, free = kept.length; j < kept.length; j++) {
      if (!isKept[j]) {
        while (!isKept[free]) free++;
        space.copy(q.part(0, j, q.rows, 1), q.part(0, free));
        d[free++] = d[j];
      }
      space.clear(q.at(0, j), q.rows);
    }
  }
}

/** The indices of `values`, from that of the smallest to that of the largest. */
export function ascendingOrder(values: Float64Array): Int32Array {
  return identityPermutation(values.length).sort((i, j) => values[i] - values[j]);
}
