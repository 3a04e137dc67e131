import { dot } from "@minorant/linalg";
import type { Random } from "@minorant/matrix";
import { type EigenvalueForm, type FactorRows, restingPoint } from "../../form/form.js";
import { spreadRows } from "../factor/noise.js";
import { hasNoShortColumn, largestRitzValue } from "../factor/pencil.js";
import { createHeap, entriesAt, type LowRankHeap, type Precision, roundRank } from "../factor/rows.js";
import {
  type Assessment,
  type FactorSearch,
  type LowRankSnapshot,
  SLICE_WORK,
  SPARE_SHARE,
  sufficientRank,
  typicalRank,
} from "../factor/search.js";
import { type Guess, writeRows } from "../factor/start.js";
import { chunkCount, type SweepPlan, sweepChunk } from "./chunks.js";
import { type Couplings, storeCouplings } from "./couplings.js";
import type { FixedDiagonal } from "./fixed-diagonal.js";
import { Relaxation } from "./relaxation.js";
import { SMALLEST_SHARED_ORDER, type SweepHelpers, sharedSweep } from "./team.js";

/** Rows whose neighbours are fetched together, and that are held in doubles together. */
const BLOCK_ROWS = 32;
/** Beyond so many multiplications, a Gram matrix is first tried on a sample of the rows. */
const GRAM_WORK = 1e8;
/** Single precision ends when the moves are this short, a hundred times its rounding. */
const SINGLE_MOVE = 8e-6;
/** The length of new columns: long enough not to wait for them to grow, short enough to keep what has been found. */
const NEW_COLUMNS = 0.25;
/** Rows that go into the column-major factor together, so that each write fills its cache lines. */
const TRANSPOSE_ROWS = 64;

/**
 * Block coordinate ascent for a fixed diagonal (the mixing method of Wang, Chang and Kolter), over-relaxed: each row in
 * turn moves to, and past, the best unit vector for the others as they are.
 */
export class Sweeps implements FactorSearch {
  iterations = 0;
  rank = 0;
  readonly relaxation = new Relaxation();
  private size: Precision = 4;
  /** The root mean square of the moves in the last sweep. */
  private move = Infinity;
  private readonly heap: LowRankHeap;
  private readonly couplings: Couplings;
  private readonly sharedSweep: ((plan: SweepPlan) => number) | undefined;
  /** Pointers. V comes last in the heap, so that it can grow in place. */
  private readonly multipliers: number;
  private readonly v: number;
  private work = 0;
  private weights = 0;

  constructor(
    private readonly form: EigenvalueForm,
    private readonly fixed: FixedDiagonal,
    private readonly random: Random,
    {
      tolerance,
      rank,
      resume,
      helpers,
      guess: { factor } = {},
    }: { guess?: Guess; tolerance: number; rank?: number; resume?: LowRankSnapshot; helpers?: SweepHelpers },
  ) {
    const { order } = form;
    this.heap = createHeap(form.constant, Boolean(helpers?.count) && order >= SMALLEST_SHARED_ORDER);
    this.couplings = storeCouplings(this.heap, form, fixed);
    this.sharedSweep = helpers && sharedSweep(this.heap, this.couplings.waits, helpers);
    this.multipliers = this.heap.allocate(8 * order);
    this.v = this.heap.top;
    if (resume) this.restore(resume);
    else {
      const guess = Math.min(
        typicalRank(order) + 2,
        neededRank(tolerance, this.couplings.isScattered),
        sufficientRank(order, order),
      );
      this.reshape(roundRank(Math.max(rank ?? guess, factor?.rank ?? 0)), 4);
      const { places } = this.couplings;
      if (factor)
        writeRows(
          factor,
          { rows: this.rows, width: this.rank, random },
          (i) => fixed.diagonal[i],
          (i) => places[i],
        );
      else spreadRows(this.rows, 0, this.rank, 1, random);
      this.normalize();
    }
  }

  get iterationWork(): number {
    return sweepWork(this.form, this.rank);
  }

  advance(goal: number, limit: number): boolean {
    if (this.size === 4 && this.move < SINGLE_MOVE) this.useDoubles();
    const until = Math.min(goal, limit);
    const { order } = this.form;
    for (let work = 0; work < SLICE_WORK && this.iterations < until; this.iterations++) {
      const moved = this.sweep(this.relaxation.next(goal - this.iterations));
      this.relaxation.record(moved);
      work += this.iterationWork;
      this.move = Math.sqrt(moved / order);
    }
    return this.iterations >= goal;
  }

  assess(): Assessment {
    const { form, fixed, heap } = this;
    const { ray, places } = this.couplings;
    const { eigenvalue, isFull } = this.inspect();
    const multipliers = heap.doubles(this.multipliers, form.order);
    const point = restingPoint(form);
    let objective = 0;
    let surplus = 0;
    let trace = 0;
    for (let i = 0; i < form.order; i++) {
      const variable = fixed.variables[i];
      const y =
        (multipliers[places[i]] / fixed.diagonal[i] + form.constant.values[form.constant.columnStarts[i]]) /
        fixed.coefficients[i];
      point[variable] = Math.min(form.upper[variable], Math.max(form.lower[variable], y));
      objective += form.costs[variable] * y;
      surplus += form.costs[variable] * (point[variable] - y);
      trace += fixed.diagonal[i];
    }
    const residuals = form.costs.slice();
    for (let i = 0; i < form.order; i++) residuals[fixed.variables[i]] = 0;
    const value = dot(form.costs, point) + form.offset;
    // Σ multipliers is the objective of the rows once they are normalised, to second order in their rounding.
    const measure = { value: value - surplus, objective, residuals, infeasibility: 0, trace };
    return {
      point,
      value,
      ray,
      eigenvalue,
      measure,
      lagrangian: measure.value,
      isFull,
    };
  }

  widen(rank: number): void {
    const from = this.rank;
    this.move = Infinity;
    if (this.size === 8) this.convert(4);
    this.reshape(rank, 4);
    spreadRows(this.rows, from, rank, NEW_COLUMNS, this.random);
    this.normalize();
    this.relaxation.restart(Math.min(this.relaxation.omega, Math.max(1.8, 2 - 3 * (2 - this.relaxation.omega))));
  }

  factor(): FactorRows {
    return (indices) => {
      const { rank, rows } = this;
      const count = indices.length;
      const values = new Float64Array(count * rank);
      const starts = new Int32Array(TRANSPOSE_ROWS);
      const scales = new Float64Array(TRANSPOSE_ROWS);
      for (let first = 0; first < count; first += TRANSPOSE_ROWS) {
        const length = Math.min(count - first, TRANSPOSE_ROWS);
        for (let k = 0; k < length; k++) {
          const i = indices[first + k];
          starts[k] = i < 0 ? 0 : this.couplings.places[i] * rank;
          scales[k] = i < 0 ? 0 : Math.sqrt(this.fixed.diagonal[i] / squareAt(rows, starts[k], rank));
        }
        for (let c = 0; c < rank; c++) {
          for (let k = 0, at = c * count + first; k < length; k++) values[at + k] = scales[k] * rows[starts[k] + c];
        }
      }
      return { rank, values };
    };
  }

  snapshot(): LowRankSnapshot {
    const { iterations, rank } = this;
    return {
      method: "sweeps",
      iterations,
      rank,
      rows: this.rows.slice(),
      parameter: this.relaxation.omega,
      multipliers: new Float64Array(0),
    };
  }

  /** Returns the sum of the squared moves. */
  private sweep(omega: number): number {
    const { size, weights, rank, v, work } = this;
    const { kernels } = this.heap;
    const { order } = this.form;
    const { matrix, isScattered } = this.couplings;
    const plan = { order, size, matrix, weights, rank, v, work, omega, isScattered };
    if (this.sharedSweep) return this.sharedSweep(plan);
    let moved = 0;
    for (let chunk = 0; chunk < chunkCount(order); chunk++) moved += sweepChunk(kernels, plan, chunk);
    return moved;
  }

  private get rows(): Float32Array | Float64Array {
    return entriesAt(this.heap, this.size, this.v, this.form.order * this.rank);
  }

  private restore({ rank, rows, parameter, iterations }: LowRankSnapshot): void {
    this.reshape(rank, rows instanceof Float32Array ? 4 : 8);
    this.rows.set(rows);
    this.relaxation.restart(parameter);
    this.iterations = iterations;
  }

  /** Makes room for V, and leaves its bytes as they are. In doubles, the sweeps need their own scaled weights. */
  private reshape(rank: number, size: Precision): void {
    const { heap, form } = this;
    const { starts, singles, weights, roots } = this.couplings;
    heap.top = this.v;
    heap.allocate(form.order * rank * size);
    this.work = heap.allocate(8 * rank * (2 * BLOCK_ROWS + 2 * rank));
    this.weights = size === 4 ? singles : heap.allocate(8 * starts[form.order]);
    this.rank = rank;
    this.size = size;
    if (size === 4) return;
    const { f64 } = heap;
    for (let i = 0; i < form.order; i++) {
      for (let k = starts[i]; k < starts[i + 1]; k++)
        f64[this.weights / 8 + k] = f64[weights / 8 + k] / f64[roots / 8 + i] ** 2;
    }
  }

  private useDoubles(): void {
    this.convert(8);
    this.normalize();
  }

  private convert(size: Precision): void {
    const rows = this.rows.slice();
    this.reshape(this.rank, size);
    this.rows.set(rows);
  }

  private normalize(): void {
    const { rows, rank } = this;
    for (let first = 0; first < rows.length; first += rank) {
      const scale = 1 / Math.sqrt(squareAt(rows, first, rank));
      for (let k = first; k < first + rank; k++) rows[k] *= scale;
    }
  }

  /** Fills the multipliers, and looks at the columns. Those of a full factor show little, so a sample does for it. */
  private inspect(): Pick<Assessment, "eigenvalue" | "isFull"> {
    const spacing = Math.ceil((this.form.order * this.rank ** 2) / GRAM_WORK);
    if (spacing > 1 && hasNoShortColumn(this.measure(spacing).gram, SPARE_SHARE))
      return { eigenvalue: 0, isFull: true };
    const { gram, images } = this.measure(1);
    return { eigenvalue: largestRitzValue(images, gram, 1e-13, 2), isFull: hasNoShortColumn(gram, SPARE_SHARE) };
  }

  /** Returns V'SV and −V'ZV, where S is the ray's metric, summed over one in `spacing` blocks of rows. */
  private measure(spacing: number): { gram: Float64Array; images: Float64Array } {
    const { heap, size, rank, v } = this;
    const { matrix, weights, roots, isScattered } = this.couplings;
    const { order } = this.form;
    const [rows, residuals, gram] = [0, 1, 2].map((k) => this.work + 8 * k * BLOCK_ROWS * rank);
    const images = gram + 8 * rank * rank;
    heap.doubles(gram, 2 * rank * rank).fill(0);
    for (let i = 0; i < order; i += BLOCK_ROWS) {
      const count = Math.min(BLOCK_ROWS, order - i);
      if (isScattered) heap.kernels.touch(matrix, i, i + count, rank * size, v);
      heap.kernels.measure(size, matrix, weights, i, i + count, rank, v, roots, rows, residuals, this.multipliers);
      if (i % (spacing * BLOCK_ROWS) !== 0) continue;
      heap.kernels.addDense(8, rank, count, rank, rows, 1, rank, rows, gram);
      heap.kernels.addDense(8, rank, count, rank, rows, 1, rank, residuals, images);
    }
    return { gram: heap.doubles(gram, rank * rank), images: heap.doubles(images, rank * rank) };
  }
}

/** The multiplications of one sweep. */
export function sweepWork({ order, constant }: EigenvalueForm, rank: number): number {
  return (2 * constant.nonzeros + 4 * order) * rank;
}

/** The rank that a loose tolerance needs: the gap falls as 1/rank on a random graph, and as its square on a grid. */
function neededRank(tolerance: number, isScattered: boolean): number {
  return isScattered ? 0.085 / tolerance : 0.5 / Math.sqrt(tolerance);
}

function squareAt(rows: Float32Array | Float64Array, first: number, length: number): number {
  let sum = 0;
  for (let k = first; k < first + length; k++) sum += rows[k] * rows[k];
  return sum;
}
