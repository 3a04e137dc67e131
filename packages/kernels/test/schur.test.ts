import { describe, expect, it } from "vitest";
import { Heap, SCHUR_LANES, schurModule, schurWorkBytes } from "../src/index.js";

/** Both kernels on small whole numbers, so that the order of the sums does not matter. */
function run(order: number, plain: boolean): number[] {
  const heap = new Heap(schurModule, { plain });
  const sequence = (length: number, entry: (k: number) => number) => Array.from({ length }, (_, k) => entry(k));
  const store = (kind: "integers" | "doubles", values: number[]) => {
    const pointer = heap.allocate(8 * (values.length + 1));
    heap[kind](pointer, values.length).set(values);
    return pointer;
  };
  const lanes = 1 + (order % SCHUR_LANES);
  const terms = sequence(lanes + 1, (lane) => (order === 0 ? 0 : lane * (lane + (order % 11))));
  const starts = sequence(2 * terms[lanes] + 1, (v) => 2 * v + (v % 3 === 1 ? 1 : 0));
  const entries = starts[starts.length - 1];
  const count = 3 * order;
  const table = heap.allocate(8 * SCHUR_LANES * count);
  heap.kernels.congruences(
    order,
    store(
      "doubles",
      sequence(order * order, (k) => (k % 7) - 3),
    ),
    lanes,
    store("integers", terms),
    store("integers", starts),
    store(
      "integers",
      sequence(entries, (k) => (5 * k) % order),
    ),
    store(
      "doubles",
      sequence(entries, (k) => (k % 5) - 2),
    ),
    count,
    store(
      "integers",
      sequence(2 * count, (k) => (k * k) % order),
    ),
    heap.allocate(schurWorkBytes(order)),
    table,
  );
  const sums = heap.allocate(8 * SCHUR_LANES * order);
  heap.kernels.innerProducts(
    order,
    store(
      "integers",
      sequence(order + 1, (b) => 2 * b + (b % 2)),
    ),
    store(
      "integers",
      sequence(count + 1, (k) => (7 * k) % count),
    ),
    store(
      "doubles",
      sequence(count + 1, (k) => (k % 4) - 1),
    ),
    table,
    sums,
  );
  return [...heap.doubles(table, SCHUR_LANES * count), ...heap.doubles(sums, SCHUR_LANES * order)].map(
    (value) => value + 0,
  );
}

describe("the Schur kernels", () => {
  it("agree with their twins at every order up to 64", () => {
    for (let order = 0; order <= 64; order++) expect(run(order, false)).toEqual(run(order, true));
    expect(run(9, false).some((value) => value !== 0)).toBe(true);
  });
});
