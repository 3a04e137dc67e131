import { DenseMatrix } from "@minorant/matrix";
import { largestEntry, orderOf, singular, unitScale } from "./checks.js";
import {
  type Columns,
  identityPermutation,
  type Like,
  like,
  permuteRows,
  resultMatrix,
  rightHandSides,
  swapEntries,
} from "./operands.js";
import { type SolveOptions, solveInto } from "./triangular.js";
import { norm } from "./vector.js";
import { type Block, Workspace } from "./workspace.js";
import { weightedColumnNorms, zeroPivots } from "./zero-pivots.js";

/** Factorises a square matrix, singular or not, with partial pivoting. */
export function lu(a: DenseMatrix): Lu {
  const order = orderOf(a);
  largestEntry(a);
  const space = new Workspace();
  const block = space.load(a);
  const pivots = new Int32Array(order);
  factorize(space, block, pivots, 0, order);
  const permutation = identityPermutation(order);
  let sign = 1;
  for (let k = 0; k < order; k++) {
    swapEntries(permutation, k, pivots[k]);
    if (pivots[k] !== k) sign = -sign;
  }
  return new Lu(space.store(block), permutation, sign);
}

/** A⁻¹. Throws a `PivotError` for a singular matrix. To solve a system, `lu(a).solve(b)` is faster and more accurate. */
export function inverse(a: DenseMatrix): DenseMatrix {
  return lu(a).inverse();
}

export function determinant(a: DenseMatrix): number {
  return lu(a).determinant();
}

/** The widest panel that is eliminated column by column. */
const NARROW = 16;

/** Factorises the columns from `first` up to `end` by halves (Toledo, 1997). Row k is exchanged with row `pivots[k]`. */
function factorize(space: Workspace, a: Block, pivots: Int32Array, first: number, end: number): void {
  if (end - first <= NARROW) {
    for (let k = first; k < end; k++) eliminate(space, a, pivots, first, end, k);
    return;
  }
  const half = 4 * Math.round((end - first) / 8);
  const middle = first + half;
  const below = a.rows - middle;
  const upper = a.part(first, middle, half, end - middle);
  factorize(space, a, pivots, first, middle);
  exchangeRows(space, a.part(0, middle, a.rows, end - middle), pivots, first, middle);
  space.solve(a.part(first, first, half, half), "lower", upper, true);
  space.multiply(-1, a.part(middle, first, below, half), upper, a.part(middle, middle, below, end - middle));
  factorize(space, a, pivots, middle, end);
  exchangeRows(space, a.part(0, first, a.rows, half), pivots, middle, end);
}

/** Crout's step: finishes column k of L, and row k of U as far as the panel reaches. */
function eliminate(space: Workspace, a: Block, pivots: Int32Array, first: number, end: number, k: number): void {
  const { f64, kernels } = space;
  const order = a.rows;
  const column = a.index(0, k);
  kernels.multiplyVector(order - k, k - first, -1, a.at(k, first), order, a.at(first, k), 1, a.at(k, k));
  let best = k;
  for (let i = k, largest = 0; i < order; i++) {
    const size = Math.abs(f64[column + i]);
    if (size <= largest) continue;
    largest = size;
    best = i;
  }
  pivots[k] = best;
  space.swap(end - first, a.index(k, first), order, a.index(best, first), order);
  const pivot = f64[column + k];
  if (pivot !== 0) for (let i = k + 1; i < order; i++) f64[column + i] /= pivot;
  for (let j = k + 1, row = a.index(k, 0); j < end; j++) {
    let sum = 0;
    for (let p = first, above = a.index(0, j); p < k; p++) sum += f64[row + p * order] * f64[above + p];
    f64[row + j * order] -= sum;
  }
}

function exchangeRows({ f64 }: Workspace, columns: Block, pivots: Int32Array, first: number, end: number): void {
  for (let j = 0; j < columns.columns; j++) {
    const column = columns.index(0, j);
    for (let k = first; k < end; k++) swapEntries(f64, column + k, column + pivots[k]);
  }
}

/** P A = L U. */
export class Lu {
  private checked = false;

  /** @internal */
  constructor(
    /** U on and above the diagonal, and L below it. */
    private readonly packed: DenseMatrix,
    /** Row i of P A is row `permutation[i]` of A. */
    readonly permutation: Int32Array,
    private readonly permutationSign: number,
  ) {}

  /** Forms L, which has ones on its diagonal. */
  lower(): DenseMatrix {
    const { rows, data } = this.packed;
    return DenseMatrix.fromFunction(rows, rows, (i, j) => (i > j ? data[i + j * rows] : i === j ? 1 : 0));
  }

  /** Forms U. */
  upper(): DenseMatrix {
    const { rows, data } = this.packed;
    return DenseMatrix.fromFunction(rows, rows, (i, j) => (i <= j ? data[i + j * rows] : 0));
  }

  /** A⁻¹B. Throws a `PivotError` for a singular matrix. */
  solve<B extends Columns>(b: B, options: SolveOptions<Like<B>> = {}): Like<B> {
    const { packed } = this;
    const x = permuteRows(rightHandSides(b, packed.rows), this.permutation);
    const result = options.into ? resultMatrix(options.into, x.rows, x.columns) : x;
    this.requireRegular();
    solveInto(packed, false, true, x, x);
    solveInto(packed, true, false, x, result);
    return like(b, result);
  }

  /** U⁻¹L⁻¹P. Permuting last leaves the zeros of the identity where the kernels can skip them. */
  inverse(): DenseMatrix {
    const order = this.packed.rows;
    this.requireRegular();
    const space = new Workspace();
    const factors = space.load(this.packed);
    const x = space.identity(order);
    space.solve(factors, "lower", x, true);
    space.solve(factors, "upper", x);
    const result = new DenseMatrix(order, order);
    for (let j = 0; j < order; j++) space.storeColumn(x, 0, j, result, this.permutation[j]);
    return result;
  }

  /** It overflows or underflows only if the determinant itself is out of range. */
  determinant(): number {
    let product = this.permutationSign;
    let exponent = 0;
    for (const pivot of this.pivots()) {
      if (pivot === 0) return 0;
      const pivotScale = unitScale(Math.abs(pivot));
      product *= pivot * pivotScale;
      const productScale = unitScale(Math.abs(product));
      product *= productScale;
      exponent -= Math.round(Math.log2(pivotScale) + Math.log2(productScale));
    }
    const half = exponent >> 1;
    return product * 2 ** half * 2 ** (exponent - half);
  }

  /** log |det A|. */
  logDeterminant(): number {
    return this.pivots().reduce((sum, pivot) => sum + Math.log(Math.abs(pivot)), 0);
  }

  private pivots(): Float64Array {
    return this.packed.diagonal().clone().data;
  }

  private requireRegular(): void {
    if (this.checked) return;
    const { packed } = this;
    const { rows, data } = packed;
    const subtracted = new Float64Array(rows);
    for (let k = 0; k < rows; k++) {
      for (let j = 0; j < k; j++) subtracted[k] += Math.abs(data[k + j * rows] * data[j + k * rows]);
    }
    const zeros = zeroPivots(this.pivots(), subtracted, (k) => {
      const right = weightedColumnNorms(packed.transpose(), false, k);
      return norm(weightedColumnNorms(packed, true, k).map((left, j) => left * right[j]));
    });
    if (zeros.size > 0) throw singular(Math.min(...zeros));
    this.checked = true;
  }
}
