import { DimensionError } from "@minorant/core";
import { DenseMatrix } from "@minorant/matrix";
import { largestEntry, shapeOf, singular } from "./checks.js";
import { applyReflectors, makeReflector } from "./householder.js";
import { type Columns, type Like, like, rightHandSides } from "./operands.js";
import { solveInto } from "./triangular.js";
import { norm } from "./vector.js";
import { type Block, Workspace } from "./workspace.js";

/** Factorises a matrix of any shape and rank by Householder reflections. */
export function qr(a: DenseMatrix): Qr {
  largestEntry(a);
  const space = new Workspace();
  const block = space.load(a);
  const taus = new Float64Array(Math.min(a.rows, a.columns));
  factorize(space, block, taus);
  return new Qr(space.store(block), taus);
}

/** The widest panel that is reflected column by column, and the widest that is factorised before the rest is updated. */
const NARROW = 12;
const WIDE = 48;

function factorize(space: Workspace, a: Block, taus: Float64Array): void {
  if (a.columns <= NARROW || taus.length <= 1) {
    for (let j = 0; j < taus.length; j++) taus[j] = reflectColumn(space, a, j);
    return;
  }
  const width = a.columns > WIDE ? WIDE : NARROW;
  for (let j = 0; j < taus.length; j += width) {
    const panel = a.part(j, j, a.rows - j, Math.min(width, taus.length - j));
    const panelTaus = taus.subarray(j, j + panel.columns);
    factorize(space, panel, panelTaus);
    applyReflectors(space, panel, panelTaus, a.part(j, j + panel.columns), true);
  }
}

/** Clears column j below the diagonal, and reflects the later columns alike. Returns tau. */
export function reflectColumn(space: Workspace, a: Block, j: number): number {
  const tau = makeReflector(space, a.rows - j, a.at(j, j));
  if (tau !== 0)
    space.kernels.reflect(a.rows - j, a.columns - j - 1, tau, a.at(j + 1, j), a.at(j, j + 1), a.columnStride);
  return tau;
}

/** A = Q R for an m×n matrix, with k = min(m, n). */
export class Qr {
  /** @internal */
  constructor(
    /** R on and above the diagonal, and the reflectors below it. */
    protected readonly packed: DenseMatrix,
    private readonly taus: Float64Array,
  ) {}

  /** Forms the k×n upper triangular R. Its diagonal may have either sign. */
  upper(): DenseMatrix {
    const upper = this.packed.submatrix(0, 0, this.taus.length, this.packed.columns).clone();
    for (let j = 0; j < upper.rows; j++) upper.data.fill(0, j * upper.rows + j + 1, (j + 1) * upper.rows);
    return upper;
  }

  /** Forms the first k columns of Q, which are orthonormal, or all m of them with `full`. */
  orthogonal({ full = false }: { readonly full?: boolean } = {}): DenseMatrix {
    const { rows } = this.packed;
    const space = new Workspace();
    return this.reflect(space, space.identity(rows, full ? rows : this.taus.length), false);
  }

  /** Q B, or Q'B with `transposed`, for the full m×m matrix Q, without forming it. */
  applyOrthogonal<B extends Columns>(b: B, { transposed = false }: { readonly transposed?: boolean } = {}): Like<B> {
    const space = new Workspace();
    return like(b, this.reflect(space, space.load(rightHandSides(b, this.packed.rows)), transposed));
  }

  /** The X that minimises ‖A X − B‖. Throws a `PivotError` if a column of A depends on those before it. */
  solve<B extends Columns>(b: B): Like<B> {
    const { packed } = this;
    if (packed.rows < packed.columns) {
      throw new DimensionError(`A ${shapeOf(packed)} system has no unique solution. leastSquares finds the shortest.`);
    }
    for (let j = 0; j < packed.columns; j++) {
      const column = packed.submatrix(0, j, j + 1, 1).data;
      // Rounding leaves about this much of a dependent column.
      if (!(Math.abs(column[j]) > packed.rows * Number.EPSILON * norm(column))) throw singular(j);
    }
    return like(b, this.solveFullRank(rightHandSides(b, packed.rows)));
  }

  /** X = R⁻¹Q'B. */
  protected solveFullRank(b: DenseMatrix): DenseMatrix {
    const { columns } = this.packed;
    const x = new DenseMatrix(columns, b.columns);
    const rotated = this.applyOrthogonal(b, { transposed: true }).submatrix(0, 0, columns, b.columns);
    solveInto(this.packed.submatrix(0, 0, columns, columns), true, false, rotated, x);
    return x;
  }

  private reflect(space: Workspace, c: Block, transposed: boolean): DenseMatrix {
    const reflectors = space.load(this.packed.submatrix(0, 0, this.packed.rows, this.taus.length));
    applyReflectors(space, reflectors, this.taus, c, transposed);
    return space.store(c);
  }
}
