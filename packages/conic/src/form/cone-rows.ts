import { SparseBuilder, type SparseMatrix } from "@minorant/matrix";
import type { ConeSpec, ConicProblem } from "@minorant/problem";

/** A cone of the standard form that is neither zero, nonnegative nor semidefinite. */
export type CurvedCone =
  | { readonly kind: "secondOrder"; readonly start: number; readonly dimension: number }
  | { readonly kind: "exponential" | "dualExponential"; readonly start: number; readonly dimension: 3 }
  | { readonly kind: "power"; readonly start: number; readonly dimension: 3; readonly exponent: number };

/** The problem's rows, conic rows and bounds as slacks s = map·source + constants, in the order of their cones. */
export interface ConeRows {
  /** The sources are the ranged rows, the conic rows without their offsets, the variables and the added variables. */
  readonly map: SparseMatrix;
  readonly constants: Float64Array;
  /** The variables that were added: one for each range, and those that chain large power cones. */
  readonly added: number;
  /** The zero cone ends at `equalities`. Then come `curved`, the nonnegative rows from `firstInequality` on, and bounds. */
  readonly equalities: number;
  readonly curved: readonly CurvedCone[];
  readonly firstInequality: number;
  readonly firstBound: number;
}

/** A source with its coefficient. */
type Term = readonly [source: number, coefficient: number];

export function coneRows(problem: ConicProblem): ConeRows {
  return new RowWriter(problem).write();
}

class RowWriter {
  private readonly map = new SparseBuilder();
  private readonly constants: number[] = [];
  private readonly curved: CurvedCone[] = [];
  /** The rows that wait for the nonnegative cone, as source, coefficient and constant. */
  private readonly inequalities: number[] = [];
  private readonly bounds: number[] = [];
  private readonly firstConic: number;
  private readonly firstVariable: number;
  private sources: number;

  constructor(private readonly problem: ConicProblem) {
    this.firstConic = problem.rows.lower.length;
    this.firstVariable = this.firstConic + problem.conic.offset.length;
    this.sources = this.firstVariable + problem.costs.length;
  }

  write(): ConeRows {
    const { rows, lower, upper, costs } = this.problem;
    for (let i = 0; i < this.firstConic; i++) this.writeRangedRow(i, rows.lower[i], rows.upper[i]);
    for (let j = 0; j < costs.length; j++) this.queueSides(this.bounds, this.firstVariable + j, lower[j], upper[j]);
    this.forEachCone((cone, first) => {
      if (cone.kind === "zero") for (let i = 0; i < cone.dimension; i++) this.writeRow([first + i, 1]);
    });
    const equalities = this.constants.length;
    this.forEachCone((cone, first) => this.writeCone(cone, first));
    const firstInequality = this.writeQueue(this.inequalities);
    const firstBound = this.writeQueue(this.bounds);
    return {
      map: this.map.build(this.constants.length, this.sources),
      constants: new Float64Array(this.constants),
      added: this.sources - this.firstVariable - costs.length,
      equalities,
      curved: this.curved,
      firstInequality,
      firstBound,
    };
  }

  private forEachCone(visit: (cone: ConeSpec, firstSource: number) => void): void {
    let first = this.firstConic;
    for (const cone of this.problem.conic.cones) {
      visit(cone, first);
      first += cone.dimension;
    }
  }

  /** A range becomes an equation with a bounded variable, which costs less than two rows. */
  private writeRangedRow(row: number, lower: number, upper: number): void {
    if (lower === upper) {
      this.map.add(this.constants.length, row, 1);
      this.constants.push(-lower);
    } else if (upper - lower < Infinity) {
      this.queueSides(this.bounds, this.sources, lower, upper);
      this.writeRow([row, 1], [this.sources++, -1]);
    } else this.queueSides(this.inequalities, row, lower, upper);
  }

  private queueSides(queue: number[], source: number, lower: number, upper: number): void {
    if (lower > -Infinity) queue.push(source, 1, -lower);
    if (upper < Infinity) queue.push(source, -1, upper);
  }

  /** Returns the first of the new rows. */
  private writeQueue(queue: readonly number[]): number {
    const first = this.constants.length;
    for (let k = 0; k < queue.length; k += 3) {
      this.map.add(this.constants.length, queue[k], queue[k + 1]);
      this.constants.push(queue[k + 2]);
    }
    return first;
  }

  private writeRow(...terms: readonly Term[]): void {
    let constant = 0;
    for (const [source, coefficient] of terms) {
      this.map.add(this.constants.length, source, coefficient);
      constant += coefficient * this.offsetOf(source);
    }
    this.constants.push(constant);
  }

  private offsetOf(source: number): number {
    return source >= this.firstConic && source < this.firstVariable
      ? this.problem.conic.offset[source - this.firstConic]
      : 0;
  }

  private writeCone(cone: ConeSpec, first: number): void {
    const terms = Array.from({ length: cone.dimension }, (_, i): Term => [first + i, 1]);
    switch (cone.kind) {
      case "zero":
        return;
      case "nonnegative":
        this.queueNonnegative(terms);
        return;
      case "secondOrder":
        this.writeSecondOrder(terms);
        return;
      case "rotatedSecondOrder":
        this.writeRotated(terms[0], terms[1], terms.slice(2));
        return;
      case "exponential":
      case "dualExponential":
        this.curved.push({ kind: cone.kind, start: this.constants.length, dimension: 3 });
        for (const term of terms) this.writeRow(term);
        return;
      default: {
        // The dual cone is the cone itself, with each head entry divided by its exponent.
        const heads = cone.exponents.map((alpha, i): Term => [first + i, cone.kind === "power" ? 1 : 1 / alpha]);
        this.writePower(cone.exponents, heads, terms.slice(heads.length));
      }
    }
  }

  private queueNonnegative(terms: readonly Term[]): void {
    for (const [source, factor] of terms) this.inequalities.push(source, factor, factor * this.offsetOf(source));
  }

  private writeSecondOrder(terms: readonly Term[]): void {
    if (terms.length === 1) this.queueNonnegative(terms);
    else {
      this.curved.push({ kind: "secondOrder", start: this.constants.length, dimension: terms.length });
      for (const term of terms) this.writeRow(term);
    }
  }

  /** 2uv ≥ ‖w‖² is (u + v)/√2 ≥ ‖((u − v)/√2, w)‖. */
  private writeRotated([u, a]: Term, [v, b]: Term, tail: readonly Term[]): void {
    this.curved.push({ kind: "secondOrder", start: this.constants.length, dimension: tail.length + 2 });
    for (const sign of [1, -1]) this.writeRow([u, Math.SQRT1_2 * a], [v, sign * Math.SQRT1_2 * b]);
    for (const term of tail) this.writeRow(term);
  }

  /** A geometric mean of many entries is a balanced tree of means of two, with an added variable at each inner node. */
  private writePower(exponents: readonly number[], heads: readonly Term[], tail: readonly Term[]): void {
    if (tail.length === 0) this.queueNonnegative(heads);
    else if (heads.length === 1) this.writeSecondOrder([...heads, ...tail]);
    else if (tail.length > 1) {
      const norm: Term = [this.sources++, 1];
      this.writeSecondOrder([norm, ...tail]);
      this.writePower(exponents, heads, [norm]);
    } else {
      const half = heads.length >> 1;
      const left = this.writeMean(exponents.slice(0, half), heads.slice(0, half));
      const right = this.writeMean(exponents.slice(half), heads.slice(half));
      const exponent = left.weight / (left.weight + right.weight);
      if (exponent === 0.5) this.writeRotated(left.term, right.term, [[tail[0][0], Math.SQRT2 * tail[0][1]]]);
      else {
        this.curved.push({ kind: "power", start: this.constants.length, dimension: 3, exponent });
        for (const term of [left.term, right.term, tail[0]]) this.writeRow(term);
      }
    }
  }

  private writeMean(exponents: readonly number[], heads: readonly Term[]): { term: Term; weight: number } {
    const weight = exponents.reduce((sum, exponent) => sum + exponent, 0);
    if (heads.length === 1) return { term: heads[0], weight };
    const term: Term = [this.sources++, 1];
    this.writePower(exponents, heads, [term]);
    return { term, weight };
  }
}
