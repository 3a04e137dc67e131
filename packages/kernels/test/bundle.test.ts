import { expect, it } from "vitest";
import { bundleModule, Heap } from "../src/index.js";

function run(plain, n, count) {
  const heap = new Heap(bundleModule, { plain });
  const vector = (length, phase) => {
    const pointer = heap.allocate(8 * length + 8);
    heap.doubles(pointer, length).set(Array.from({ length }, (_, i) => Math.round(9 * Math.sin(phase + 3 * i))));
    return pointer;
  };
  const length = 4 * Math.ceil(n / 4);
  const columns = Array.from({ length: count }, (_, j) => vector(length, j));
  const [x, y, sum, weights, products] = [length, length, length, count, count].map((size, k) => vector(size, k / 7));
  const list = heap.allocate(4 * count + 4);
  heap.integers(list, count).set(columns);
  heap.kernels.products(length, count, list, x, products);
  heap.kernels.combine(length, count, list, weights, sum);
  heap.kernels.rotate(n, 0.5, 0.25, x, y, x);
  return [x, y, sum]
    .map((p) => heap.doubles(p, length))
    .concat(heap.doubles(products, count))
    .map((v) => Array.from(v, (e) => e + 0));
}

it("gives exactly the twins' results on small integers, at every size", () => {
  for (let n = 0; n <= 64; n++) expect(run(false, n, n % 11)).toEqual(run(true, n, n % 11));
});
