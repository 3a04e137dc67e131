import { expect, test } from "vitest";
import { Heap, panelModule } from "../src/index.js";

function run(plain: boolean, n: number, width: number): number[] {
  const heap = new Heap(panelModule, { plain });
  const [starts, indices, values, u, x, y] = Array.from({ length: 6 }, () => heap.allocate(64 * (n + 1)));
  let count = 0;
  for (let i = 0; i < n; i++) {
    for (let k = 0; k < i % 5; k++) heap.i32[indices / 4 + count++] = (7 * i + 3 * k) % n;
    heap.i32[starts / 4 + i + 1] = count;
  }
  for (let k = values / 8; k < heap.top / 8; k++) heap.f64[k] = Math.sin(k);
  heap.kernels.sparseProduct(n, width, starts, indices, values, x, y, 0.7, -1.3, 0.4);
  heap.kernels.addRankOne(n, width, u, -0.9, x, y);
  return [...heap.f64.subarray(0, heap.top / 8).subarray(x / 8)];
}

test.each([2, 4, 8])("panels of width %i give the same bits with and without SIMD", (width) => {
  for (let n = 0; n <= 64; n++) expect(run(false, n, width)).toEqual(run(true, n, width));
});
