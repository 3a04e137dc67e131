import { describe, expect, it } from "vitest";
import { Heap, type LowRankKernels, lowRankModule } from "../src/index.js";

const ROWS = 7;
const REGION = 16 * 1024;
/** Row i of the matrix has i entries, so that row 0 is empty. */
const STARTS = Array.from({ length: ROWS + 1 }, (_, i) => (i * (i - 1)) / 2);
const INDICES = Array.from({ length: STARTS[ROWS] }, (_, k) => (5 * k + 1) % ROWS);

interface Arguments {
  size: number;
  rank: number;
  matrix: number;
  indices: number;
  /** Arrays in the precision under test, and arrays of doubles. */
  own: number[];
  doubles: number[];
}

/** Runs a call on filled arrays. Returns its result and all that the arrays then hold. */
function run(
  heap: Heap<LowRankKernels>,
  size: number,
  rank: number,
  call: (k: LowRankKernels, a: Arguments) => unknown,
): number[] {
  heap.top = 0;
  const [matrix, starts, indices, work] = [0, 0, 0, 0].map(() => heap.allocate(1024));
  const [own, doubles] = [3, 5].map((count) => Array.from({ length: count }, () => heap.allocate(REGION)));
  heap.i32.set([starts, indices], matrix / 4);
  heap.i32.set(STARTS, starts / 4);
  heap.i32.set(INDICES, indices / 4);
  const length = ROWS * Math.max(rank, 8) + 8;
  const views = [
    ...own.map((p) => (size === 4 ? heap.f32 : heap.f64).subarray(p / size, p / size + length)),
    ...doubles.map((p) => heap.doubles(p, length)),
  ];
  for (const [v, view] of views.entries())
    view.set(view.map((_, i) => (v === 4 ? 2 : 0) + Math.sin((1 + v) * i * i + v) / 2));
  const result = call(heap.kernels, { size, rank, matrix, indices, own: [...own, work], doubles });
  return [Number(result ?? 0), ...views.flatMap((view) => [...view])];
}

const CALLS: Record<string, (kernels: LowRankKernels, args: Arguments) => unknown> = {
  sweep: (k, { size, rank, matrix, own }) => k.sweep(size, matrix, own[0], 0, ROWS, rank, own[1], own[3], 1.5),
  measure: (k, { size, rank, matrix, own, doubles: d }) =>
    k.measure(size, matrix, d[0], 2, ROWS, rank, own[0], d[1], d[2], d[3], d[4]),
  touch: (k, { size, rank, matrix, own }) => void k.touch(matrix, 0, ROWS, size * rank, own[0]),
  multiplySparse: (k, { size, rank, matrix, own }) =>
    k.multiplySparse(size, matrix, own[0], ROWS, rank, own[1], own[2]),
  addDense: (k, { size, rank, own }) => k.addDense(size, 3, ROWS, rank, own[0], 1, 3, own[1], own[2]),
  pairProducts: (k, { size, rank, indices, own, doubles }) =>
    k.pairProducts(size, 9, indices, indices + 12, rank, own[1], own[0], doubles[0]),
  multiplyPairs: (k, { matrix, doubles: d }) => k.multiplyPairs(matrix, d[0], ROWS, d[1], d[2], d[3]),
  multiplyVector: (k, { size, matrix, own, doubles: d }) => k.multiplyVector(size, matrix, d[0], ROWS, d[1], own[0]),
  combine: (k, { size, rank, own }) => k.combine(size, rank, 0.5, own[0], -2, own[1], own[1], own[2]),
  dot: (k, { size, rank, own }) => k.dot(size, rank, own[0], own[1]),
  scale: (k, { size, rank, own }) => k.scale(size, rank, own[0], own[1], own[2]),
};

describe.each([4, 8])("the low-rank kernels on %d bytes", (size) => {
  const [simd, plain] = [false, true].map((isPlain) => new Heap(lowRankModule, { plain: isPlain }));

  it.each(Object.entries(CALLS))("agree with their twins at every rank: %s", (name, call) => {
    expect(simd.simd).toBe(true);
    for (let rank = name === "measure" ? 8 : 0; rank <= 72; rank += 8) {
      const [fast, slow] = [simd, plain].map((heap) => run(heap, size, rank, call));
      const error = Math.max(...fast.map((value, i) => Math.abs(value - slow[i]) / (1 + Math.abs(slow[i]))));
      expect(error).toBeLessThan(size === 4 ? 1e-5 : 1e-13);
    }
  });

  it("put a row opposite its only neighbour, for a negative weight and no over-relaxation", () => {
    const values = run(simd, size, 8, (kernels, { matrix, own }) => {
      const view = size === 4 ? simd.f32 : simd.f64;
      simd.i32[simd.i32[matrix / 4 + 1] / 4] = 0;
      view.fill(0, own[0] / size, own[0] / size + 8).set([3, 4], own[0] / size);
      view[own[1] / size] = -2;
      kernels.sweep(size, matrix, own[1], 1, 2, 8, own[0], own[3], 1);
    });
    expect(values.slice(9, 12)).toEqual([-0.6, -0.8, 0].map((entry) => expect.closeTo(entry, 6)));
  });
});
