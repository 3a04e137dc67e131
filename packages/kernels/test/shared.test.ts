import { expect, test } from "vitest";
import { denseModule, Heap, lowRankModule, vectorModule } from "../src/index.js";

test.each([denseModule, lowRankModule, vectorModule])("a shared heap keeps its contents as it grows", (module) => {
  const heap = new Heap<unknown>(module, { shared: true });
  heap.f64[heap.allocate(8) / 8] = 7;
  heap.allocate(2 ** 20);
  expect(heap.f64.buffer).toBeInstanceOf(SharedArrayBuffer);
  expect(heap.shared && new Float64Array(heap.shared.memory.buffer)[0]).toBe(7);
});

test("the twin has nothing to share", () => {
  expect(new Heap(vectorModule, { shared: true, plain: true }).shared).toBeUndefined();
});
