import { LimitError } from "@minorant/core";
import { expect, test } from "vitest";
import { denseModule, Heap } from "../src/index.js";

test.each([false, true])("a heap (plain: %s) refuses more than 4 GiB, and stays usable", (plain) => {
  const heap = new Heap(denseModule, { plain });
  expect(() => heap.allocate(2 ** 33)).toThrow(LimitError);
  expect(heap.allocate(8)).toBe(0);
});
