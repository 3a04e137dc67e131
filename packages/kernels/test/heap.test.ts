import { describe, expect, it } from "vitest";
import { Heap, vectorModule } from "../src/index.js";

describe.each([false, true])("a heap with plain = %s", (plain) => {
  it("keeps its contents and pointers when it grows", () => {
    const heap = new Heap(vectorModule, { plain });
    const x = heap.allocate(8 * 11);
    heap.doubles(x, 11).set([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
    heap.allocate(1 << 20);
    expect(heap.simd).toBe(!plain);
    expect(heap.kernels.dot(11, x, x)).toBe((11 * 12 * 23) / 6);
  });
});
