import type { ComplexMatrix, DenseMatrix } from "@minorant/matrix";
import { orderOf } from "../checks.js";
import { notDefinite } from "../cholesky.js";
import { rightHandSides } from "../operands.js";
import { type Block, Workspace } from "../workspace.js";
import { copyParts, evenColumns, partsOf, timesI } from "./interleaved.js";

/** Columns that one matrix product brings up to date. */
const PANEL = 32;

/**
 * Factorises a Hermitian positive definite matrix. It reads the lower triangle, and no imaginary part on the diagonal.
 * Throws a `PivotError` for a matrix that is not positive definite.
 */
export function complexCholesky(a: ComplexMatrix): ComplexCholesky {
  const order = orderOf(a);
  const space = new Workspace();
  const pairs = space.allocate(2 * order, 2 * order);
  const columns = evenColumns(pairs);
  copyParts(a, partsOf(space, columns));
  for (let first = 0; first < order; first += PANEL) {
    const width = Math.min(PANEL, order - first);
    const done = pairs.part(2 * first, 0, 2 * (order - first), 2 * first);
    // Row 2j of the pairs holds Re lⱼₖ and −Im lⱼₖ, which are the coefficients of the conjugate.
    const coefficients = evenColumns(done.part(0, 0, 2 * width).transpose());
    space.multiply(-1, done, coefficients, columns.part(2 * first, first, done.rows, width));
    for (let j = first; j < first + width; j++) finishColumn(space, pairs, first, j);
  }
  return new ComplexCholesky(partsOf(space, columns).clone(), space.store(pairs));
}

function finishColumn(space: Workspace, pairs: Block, first: number, j: number): void {
  const { f64, kernels } = space;
  const length = pairs.rows - 2 * j;
  const row = pairs.at(2 * j, 2 * first);
  const diagonal = pairs.at(2 * j, 2 * j);
  kernels.multiplyVector(length, 2 * (j - first), -1, row, pairs.rows, row, pairs.rows, diagonal);
  const pivot = f64[diagonal >>> 3];
  if (!(pivot > 0 && pivot < Infinity)) throw notDefinite(j);
  f64[(diagonal >>> 3) + 1] = 0;
  kernels.scale(length, 1 / Math.sqrt(pivot), diagonal);
  kernels.clear(2 * j, pairs.at(0, 2 * j));
  timesI(space, pairs.rows / 2, pairs.at(0, 2 * j), pairs.at(0, 2 * j + 1));
}

/** A = L Lᴴ. */
export class ComplexCholesky {
  /** @internal */
  constructor(
    /** L, with a real positive diagonal. */
    readonly lower: ComplexMatrix,
    /** L as a real triangle of twice the order, whose transpose stands for Lᴴ. */
    private readonly pairs: DenseMatrix,
  ) {}

  /** A⁻¹B. */
  solve(b: ComplexMatrix): ComplexMatrix {
    rightHandSides(b.real, this.lower.rows);
    const space = new Workspace();
    const lower = space.loadLower(this.pairs);
    const x = space.allocate(2 * b.rows, b.columns);
    copyParts(b, partsOf(space, x));
    space.solve(lower, "lower", x);
    space.solve(lower.transpose(), "upper", x);
    return partsOf(space, x).clone();
  }
}
