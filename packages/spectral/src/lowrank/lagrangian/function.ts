import { createHeap, type LowRankHeap, type Precision, RANK_STEP, roundRank } from "../factor/rows.js";
import { type Vectors, Workspace } from "../factor/workspace.js";
import { Constraints } from "./constraints.js";
import type { Face } from "./face.js";
import { findStep } from "./line-search.js";
import type { ScaledProblem } from "./scaling.js";

/** What depends on the rank and the precision. */
interface Shape {
  readonly space: Workspace;
  /** The sparse part of Z, in the order of the constraints' rows. */
  readonly slack: number;
  readonly terms: Vectors;
  readonly nullBasis: Vectors;
  /** u'V for the vector u of each rank-one term, and those rows times the term's weight in Z. */
  readonly images: Float64Array;
  readonly weighted: Float64Array;
}

type VectorName = "center" | "multipliers" | "residuals" | "linear" | "quadratic";

/**
 * The augmented Lagrangian of Burer and Monteiro, as a function of V. With the residuals r = b − A(VV') and the
 * multipliers y = the centre − σr, clamped to the box, its gradient is 2·Z(y)·V. Along a line it is a quartic, or with
 * bounds on y a piecewise one, so that a step can be exact and can update r without a new product.
 */
export class AugmentedLagrangian {
  /** σ. */
  penalty = 1;
  readonly constraints: Constraints;
  private readonly heap: LowRankHeap;
  /** Pointers to doubles, one for each variable and zeros up to `length`. `linear` is A(VD' + DV'), `quadratic` A(DD'). */
  private readonly at: Record<VectorName, number>;
  private readonly length: number;
  private readonly bounded: Int32Array;
  /** The first byte of the shape. */
  private readonly base: number;
  private shape: Shape;

  constructor(
    private readonly problem: ScaledProblem,
    private readonly face?: Face,
  ) {
    const { costs, lower, upper } = problem;
    this.heap = createHeap(problem.pattern);
    this.constraints = new Constraints(this.heap, problem);
    this.length = roundRank(costs.length);
    const vector = () => this.heap.allocate(8 * this.length);
    this.at = { center: vector(), multipliers: vector(), residuals: vector(), linear: vector(), quadratic: vector() };
    const bounded: number[] = [];
    for (let i = 0; i < costs.length; i++) if (lower[i] > -Infinity || upper[i] < Infinity) bounded.push(i);
    this.bounded = Int32Array.from(bounded);
    this.base = this.heap.top;
    this.shape = this.allocateShape(RANK_STEP, 4);
  }

  get space(): Workspace {
    return this.shape.space;
  }

  /** Releases all arrays of the workspace, and makes a new one. */
  reshape(rank: number, size: Precision): void {
    this.heap.top = this.base;
    this.shape = this.allocateShape(rank, size);
  }

  /** A view that is valid until the workspace next allocates. */
  vector(name: VectorName): Float64Array {
    return this.heap.doubles(this.at[name], this.problem.costs.length);
  }

  /** The sparse part of Z at the last `multiply`. */
  get slack(): Float32Array | Float64Array {
    return this.space.view(this.shape.slack, this.constraints.entries);
  }

  /** Removes the parts along the null vectors, or outside the face. */
  project(x: number): void {
    this.face?.project(this.space.view(x), this.space.rank);
    this.space.project(this.shape.nullBasis, x);
  }

  /** As `project`, but accurate enough for V itself. */
  projectPoint(v: number): void {
    this.face?.projectPoint(this.space.view(v), this.space.rank);
    this.space.project(this.shape.nullBasis, v);
  }

  /** Computes the residuals anew. */
  evaluate(v: number): void {
    this.shape.images.set(this.expand(v, v));
    const [residuals, quadratic] = [this.vector("residuals"), this.vector("quadratic")];
    for (let i = 0; i < residuals.length; i++) residuals[i] = this.problem.costs[i] - quadratic[i];
  }

  /** Updates y, and writes half the gradient. */
  gradient(v: number, into: number): void {
    const { heap, at, bounded } = this;
    const { lower, upper } = this.problem;
    heap.kernels.combine(8, this.length, 1, at.center, -this.penalty, at.residuals, at.multipliers, at.center);
    const { f64 } = heap;
    for (let k = 0, y = at.multipliers >>> 3; k < bounded.length; k++) {
      const i = bounded[k];
      f64[y + i] = Math.min(upper[i], Math.max(lower[i], f64[y + i]));
    }
    this.multiply(v, into, this.shape.images);
  }

  /** into = Z(y) · x, without the parts along the null vectors. */
  multiply(x: number, into: number, images: ArrayLike<number> = this.space.images(this.shape.terms, x)): void {
    const { heap, at, constraints } = this;
    const { space, slack, terms, weighted } = this.shape;
    const { size, order, rank } = space;
    constraints.assemble(size, at.multipliers, slack);
    heap.kernels.multiplySparse(size, constraints.rows, slack, order, rank, x, into);
    for (let t = 0; t < terms.count; t++) {
      const { variable, weight } = this.problem.rankOneTerms[t];
      const factor = weight * heap.f64[at.multipliers / 8 + variable];
      for (let k = t * rank; k < (t + 1) * rank; k++) weighted[k] = factor * images[k];
    }
    if (terms.count > 0) space.addImages(terms, weighted, into);
    this.project(into);
  }

  /** The best step along D, whose product with half the gradient is `descent`. The residuals follow; V is left to the caller. */
  takeStep(v: number, d: number, descent: number): number {
    const { at, length } = this;
    const { kernels } = this.heap;
    const { images } = this.shape;
    const moves = this.expand(v, d);
    const step = findStep(this.slope(2 * descent), 2 * descent);
    kernels.combine(8, length, 1, at.linear, step, at.quadratic, at.linear, at.linear);
    kernels.combine(8, length, 1, at.residuals, -step, at.linear, at.residuals, at.linear);
    for (let k = 0; k < images.length; k++) images[k] += step * moves[k];
    return step;
  }

  /** ‖y − the centre‖ / σ: the length of the residuals that count. */
  residualNorm(): number {
    const { heap, at, length } = this;
    return (
      Math.sqrt(heap.kernels.combine(8, length, 1, at.multipliers, -1, at.center, at.linear, at.linear)) / this.penalty
    );
  }

  /** Moves the centre to y. */
  recenter(): void {
    this.vector("center").set(this.vector("multipliers"));
  }

  private allocateShape(rank: number, size: Precision): Shape {
    const { order, rankOneTerms } = this.problem;
    const nullBasis = this.problem.nullSpace.basis;
    const space = new Workspace(this.heap, order, rank, size, rankOneTerms.length + nullBasis.length);
    return {
      space,
      slack: space.allocate(this.constraints.entries),
      terms: space.storeVectors(rankOneTerms.map((term) => term.vector)),
      nullBasis: space.storeVectors(nullBasis),
      images: new Float64Array(rankOneTerms.length * rank),
      weighted: new Float64Array(rankOneTerms.length * rank),
    };
  }

  /** Fills `linear` and `quadratic`. Returns u'D for the rank-one terms. */
  private expand(v: number, d: number): ArrayLike<number> {
    const { heap, at } = this;
    const { space, terms, images } = this.shape;
    this.constraints.apply(space.size, space.rank, v, d, at.linear, at.quadratic);
    if (terms.count === 0) return images;
    const moves = space.images(terms, d);
    for (let t = 0; t < terms.count; t++) {
      const { variable, weight } = this.problem.rankOneTerms[t];
      let cross = 0;
      let square = 0;
      for (let k = t * space.rank; k < (t + 1) * space.rank; k++) {
        cross += images[k] * moves[k];
        square += moves[k] * moves[k];
      }
      heap.f64[at.linear / 8 + variable] += 2 * weight * cross;
      heap.f64[at.quadratic / 8 + variable] += weight * square;
    }
    return moves;
  }

  /** The derivative at the step t: first + 2t · y(0)'quadratic + Σ (yᵢ(t) − yᵢ(0)) · (linearᵢ + 2t · quadraticᵢ). */
  private slope(first: number): (step: number) => number {
    const { at, length, penalty, bounded } = this;
    const { f64, kernels } = this.heap;
    const { lower, upper } = this.problem;
    const yq = kernels.dot(8, length, at.multipliers, at.quadratic);
    const ll = kernels.dot(8, length, at.linear, at.linear);
    const lq = kernels.dot(8, length, at.linear, at.quadratic);
    const qq = kernels.dot(8, length, at.quadratic, at.quadratic);
    return (t) => {
      let slope = first + t * (2 * yq + penalty * (ll + t * (3 * lq + 2 * t * qq)));
      // The polynomial takes every yᵢ as free.
      for (let k = 0; k < bounded.length; k++) {
        const i = bounded[k];
        const linear = f64[(at.linear >>> 3) + i];
        const quadratic = f64[(at.quadratic >>> 3) + i];
        const free = penalty * t * (linear + t * quadratic);
        const unclamped = f64[(at.center >>> 3) + i] - penalty * f64[(at.residuals >>> 3) + i] + free;
        const change = Math.min(upper[i], Math.max(lower[i], unclamped)) - f64[(at.multipliers >>> 3) + i];
        slope += (change - free) * (linear + 2 * t * quadratic);
      }
      return slope;
    };
  }
}
