import { GRAM_LAYOUT, type GramKernels, gramModule, Heap } from "@minorant/kernels";
import { addVector, type Vector } from "@minorant/linalg";
import { columnsOf, type ModelBlock, type Subproblem, type SubproblemSolution } from "./subproblem.js";

const { vectors: VECTORS, lists: LISTS } = GRAM_LAYOUT;

/** Where a column's entries are, and the last subproblem that it stood in. */
interface Stored {
  readonly pointer: number;
  round: number;
}

/** Hands subproblems with polyhedral models, bounds and a diagonal metric to the kernel of the Gram method. */
export class GramSolver {
  private readonly heap: Heap<GramKernels> = new Heap(gramModule);
  /** The dimension, padded with coordinates that are fixed at 0. */
  private readonly length: number;
  private readonly vectors: number;
  private lists = 0;
  private capacity = 0;
  private readonly known = new Map<Vector, Stored>();
  private readonly spare: number[] = [];
  private round = 0;
  private diagonal: Float64Array | undefined | null = null;

  constructor(readonly dimension: number) {
    this.length = 4 * Math.ceil(dimension / 4);
    this.vectors = this.heap.allocate(8 * VECTORS.count * this.length);
    this.heap.kernels.setVectors(this.length, this.vectors);
  }

  static accepts({ rows, metric }: Subproblem): boolean {
    return !rows && !metric.factor?.length && gramModule.simdCode() !== null;
  }

  /** Nothing, if the rounding errors of the Gram matrix keep it from the wanted accuracy. */
  solve(problem: Subproblem): SubproblemSolution | undefined {
    const { blocks, weight, centerValue, tolerance } = problem;
    const { kernels } = this.heap;
    this.loadColumns(blocks);
    this.loadVectors(problem);
    const iterations = kernels.solve(blocks.length, weight, centerValue, tolerance.absolute, tolerance.relative);
    if (iterations < 0) {
      kernels.forget();
      return undefined;
    }
    const { f64 } = this.heap;
    let next = this.list(LISTS.multipliers);
    const multipliers = blocks.map(({ values }) => {
      next += values.length;
      return f64.slice(next - values.length, next);
    });
    return {
      status: "solved",
      step: this.vector(VECTORS.step).slice(),
      multipliers,
      blockValues: f64.slice(this.list(LISTS.blockValues), this.list(LISTS.blockValues) + blocks.length),
      boundMultipliers: this.vector(VECTORS.boundMultipliers).slice(),
      rowMultipliers: new Float64Array(0),
      iterations,
    };
  }

  private vector(place: number): Float64Array {
    return this.heap.doubles(this.vectors + 8 * place * this.length, this.dimension);
  }

  /** The index of a list's first double. */
  private list(place: number): number {
    return this.lists / 8 + place * this.capacity;
  }

  private loadVectors({ costs, bounds, metric: { diagonal } }: Subproblem): void {
    this.write(VECTORS.costs, costs, 0);
    this.write(VECTORS.lower, bounds?.lower, -Infinity);
    this.write(VECTORS.upper, bounds?.upper, Infinity);
    if (diagonal === this.diagonal) return;
    this.diagonal = diagonal;
    const inverse = this.vector(VECTORS.inverseDiagonal).fill(1);
    for (let i = 0; diagonal && i < inverse.length; i++) inverse[i] /= diagonal[i];
    this.heap.kernels.forget();
  }

  private write(place: number, entries: Float64Array | undefined, otherwise: number): void {
    if (entries) this.vector(place).set(entries);
    else this.vector(place).fill(otherwise);
  }

  private loadColumns(blocks: readonly ModelBlock[]): void {
    const { heap, known } = this;
    const round = ++this.round;
    const count = blocks.reduce((sum, { values }) => sum + values.length, 0);
    if (count >= this.capacity) this.grow(count);
    const pointers = 2 * this.list(LISTS.pointers);
    const starts = 2 * this.list(LISTS.starts);
    let first = 0;
    blocks.forEach((block, b) => {
      const columns = columnsOf(block);
      for (let j = 0; j < columns.length; j++) {
        const stored = known.get(columns[j]) ?? this.store(columns[j]);
        stored.round = round;
        heap.i32[pointers + first + j] = stored.pointer;
      }
      heap.f64.set(block.values, this.list(LISTS.values) + first);
      writeStart(block, heap.f64, this.list(LISTS.multipliers) + first);
      first += columns.length;
      heap.i32[starts + b + 1] = first;
    });
    // Freeing takes a pass over all columns, so it waits until some have gone.
    if (known.size <= count + (count >> 3)) return;
    known.forEach((stored, vector) => {
      if (stored.round === round) return;
      known.delete(vector);
      this.spare.push(stored.pointer);
    });
  }

  private store(vector: Vector): Stored {
    const size = this.length + 2;
    const stored = { pointer: this.spare.pop() ?? this.heap.allocate(8 * size), round: 0 };
    const entries = this.heap.doubles(stored.pointer, size).fill(0);
    if (vector instanceof Float64Array) entries.set(vector);
    else addVector(1, vector, entries);
    this.known.set(vector, stored);
    return stored;
  }

  private grow(count: number): void {
    // An odd multiple of 4, so that the rows of the matrices do not compete for the same cache sets.
    this.capacity = 8 * Math.ceil(count / 5) + 100;
    this.lists = this.heap.allocate(8 * this.capacity * (LISTS.count + 2 * this.capacity));
    this.heap.kernels.setCapacity(this.capacity, this.lists);
  }
}

/** The block's start with its trace, or all of the trace on the highest column. */
function writeStart({ start, values, trace }: ModelBlock, into: Float64Array, first: number): void {
  const end = first + values.length;
  let total = 0;
  for (let j = 0; start && j < start.length; j++) total += start[j];
  if (start && total > 0) {
    for (let j = 0; j < start.length; j++) into[first + j] = (trace / total) * start[j];
    return;
  }
  let highest = 0;
  for (let j = 1; j < values.length; j++) if (values[j] > values[highest]) highest = j;
  into.fill(0, first, end)[first + highest] = trace;
}
