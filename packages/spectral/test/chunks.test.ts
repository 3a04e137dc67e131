import { expect, test } from "vitest";
import { CHUNK_ROWS, findWaits, idealSpeedup } from "../src/lowrank/sweeps/chunks.js";

/** Compressed rows in which row i has the one neighbour `partner(i)`. */
function waitsOf(chunks: number, partner: (row: number) => number): Int32Array {
  const order = chunks * CHUNK_ROWS;
  const starts = Int32Array.from({ length: order + 1 }, (_, i) => i);
  return findWaits(starts, starts.slice(0, order).map(partner));
}

test("chunks that hold their own neighbours wait for nothing, and keep all threads busy", () => {
  const waits = waitsOf(64, (row) => row ^ 1);
  expect([...waits]).toEqual(new Array(64).fill(0));
  expect(idealSpeedup(waits, 4)).toBe(4);
});

test("a chunk waits for the earlier one with its neighbours, and a chain of chunks gains nothing", () => {
  expect([...waitsOf(4, (row) => row ^ (2 * CHUNK_ROWS))]).toEqual([0, 0, 0b10, 0b10]);
  expect(idealSpeedup(new Int32Array(50).fill(1, 1), 4)).toBe(1);
});
