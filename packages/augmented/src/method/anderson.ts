import { type DenseKernels, denseModule, Heap } from "@minorant/kernels";
import { tryCholesky } from "@minorant/linalg";
import { DenseMatrix } from "@minorant/matrix";

/**
 * Tikhonov's term of the least-squares problem, as a share of the squares of a difference and of the residual. The second
 * bounds the step where the residual does not change, as it does not in an infeasible problem.
 */
const REGULARIZATION = 1e-8;

/**
 * Anderson's acceleration (type II) of the iteration v ← v + g(v). It takes the combination of the last iterates whose
 * residuals g nearly cancel, and steps from there. The history lies in the kernels' memory, where products are fast.
 */
export class Anderson {
  private readonly heap: Heap<DenseKernels> = new Heap(denseModule);
  /** Pointers to the differences of successive residuals g, and of successive plain iterates v + g, as columns. */
  private readonly residualChanges: number;
  private readonly iterateChanges: number;
  /** Pointers to the last residual, the last plain iterate, the next iterate, and one number for each column. */
  private readonly residual: number;
  private readonly plain: number;
  private readonly next: number;
  private readonly short: number;
  private readonly gram: DenseMatrix;
  /** The inner products of the residuals' differences with the last residual. */
  private readonly products: Float64Array;
  private steps = 0;

  constructor(
    private readonly length: number,
    private readonly memory: number,
  ) {
    const { heap } = this;
    this.residualChanges = heap.allocate(8 * length * memory);
    this.iterateChanges = heap.allocate(8 * length * memory);
    this.residual = heap.allocate(8 * length);
    this.plain = heap.allocate(8 * length);
    this.next = heap.allocate(8 * length);
    this.short = heap.allocate(8 * memory);
    this.gram = new DenseMatrix(memory, memory);
    this.products = new Float64Array(memory);
  }

  /** Whether the last step differed from the plain one. */
  get hasExtrapolated(): boolean {
    return this.steps > 1;
  }

  reset(): void {
    this.steps = 0;
  }

  /** Puts `v` where the plain iteration would have gone, and forgets the history. */
  retreat(v: Float64Array): void {
    v.set(this.heap.doubles(this.plain, this.length));
    this.reset();
  }

  /** Moves `v`, whose residual is `factor` · `g`, to the next iterate. */
  advance(v: Float64Array, factor: number, g: Float64Array): void {
    const { heap, length, memory } = this;
    const count = Math.min(this.steps, memory);
    const slot = Math.max(0, this.steps - 1) % memory;
    this.steps++;
    const residual = heap.doubles(this.residual, length);
    const plain = heap.doubles(this.plain, length);
    const residualChange = heap.doubles(this.residualChanges + 8 * length * slot, length);
    const iterateChange = heap.doubles(this.iterateChanges + 8 * length * slot, length);
    for (let i = 0; i < length; i++) {
      const step = factor * g[i];
      const moved = v[i] + step;
      residualChange[i] = step - residual[i];
      iterateChange[i] = moved - plain[i];
      residual[i] = step;
      plain[i] = moved;
    }
    const next = heap.doubles(this.next, length);
    next.set(plain);
    const weights = count > 0 ? this.weigh(slot, count) : undefined;
    if (weights) {
      heap.doubles(this.short, count).set(weights);
      heap.kernels.multiplyVector(length, count, -1, this.iterateChanges, length, this.short, 1, this.next);
    }
    v.set(next);
  }

  /** Enters the new difference in the Gram matrix, and solves the least-squares problem. */
  private weigh(slot: number, count: number): Float64Array | undefined {
    const { heap, length, gram, products } = this;
    const change = this.residualChanges + 8 * length * slot;
    heap.kernels.multiplyTransposedVector(length, count, this.residualChanges, length, change, this.short);
    heap.doubles(this.short, count).forEach((product, k) => {
      gram.set(k, slot, product);
      gram.set(slot, k, product);
      products[k] += product;
    });
    products[slot] = heap.kernels.dot(length, change, this.residual);
    const system = gram.submatrix(0, 0, count, count).clone();
    const squares = heap.kernels.dot(length, this.residual, this.residual);
    for (let k = 0; k < count; k++) system.set(k, k, gram.get(k, k) + REGULARIZATION * (gram.get(k, k) + squares));
    return tryCholesky(system)?.solve(products.slice(0, count));
  }
}
