// The Gram matrix of the columns that have mattered lately, over the free coordinates and in the inverse metric.
// Each such column has a slot. A column that has left the subproblem leaves a hole, which the next one takes.
import { products } from "../bundle/index";
import { addScaled } from "../vector/index";
import { entry, get, getInt, NONE, set, setInt } from "./arrays";
import { blocks, columnAt, starts } from "./columns";
import { direction, inverse, n, scale } from "./step";

export let slots: i32 = 0;
/** For each slot: its column's index or `NONE`, its block, and the largest that its diagonal entry has been. */
export let indices: usize = 0;
export let owners: usize = 0;
export let peaks: usize = 0;
/** The columns' entries in the coordinate that was last freed or fixed, in the inverse metric. */
export let flipped: usize = 0;
let pointers: usize = 0;
let gram: usize = 0;
let stride: i32 = 0;

/** Returns the end of the memory that it takes. */
export function placeCache(capacity: i32, base: usize): usize {
  stride = capacity;
  indices = base;
  owners = entry(indices, capacity);
  peaks = entry(owners, capacity);
  flipped = entry(peaks, capacity);
  pointers = entry(flipped, capacity);
  gram = entry(pointers, capacity);
  return entry(gram, capacity * capacity);
}

export function clearCache(): void {
  slots = 0;
}

export function gramRow(slot: i32): usize {
  return entry(gram, slot * stride);
}

/** A column names its slot behind its entries and its norm, counted from 1. */
export function slotOf(j: i32): i32 {
  const column = columnAt(j);
  const slot = getInt(entry(column, n + 1), 0) - 1;
  return slot >= 0 && slot < slots && <usize>getInt(pointers, slot) === column ? slot : NONE;
}

/** Finds the slots' columns in a new subproblem. Returns false if one of them has moved to another block. */
export function attach(): bool {
  let isInPlace = true;
  for (let slot = 0; slot < slots; slot++) setInt(indices, slot, NONE);
  for (let b = 0; b < blocks; b++) {
    for (let j = getInt(starts, b), end = getInt(starts, b + 1); j < end; j++) {
      const slot = slotOf(j);
      if (slot === NONE) continue;
      if (getInt(owners, slot) !== b) isInPlace = false;
      setInt(indices, slot, j);
      setInt(owners, slot, b);
    }
  }
  // A hole points to a vector that is always there.
  for (let slot = 0; slot < slots; slot++) if (getInt(indices, slot) === NONE) setInt(pointers, slot, <i32>scale);
  return isInPlace;
}

export function admit(j: i32, block: i32): void {
  let slot = 0;
  while (slot < slots && getInt(indices, slot) !== NONE) slot++;
  if (slot === slots) slots++;
  const column = columnAt(j);
  setInt(entry(column, n + 1), 0, slot + 1);
  setInt(pointers, slot, <i32>column);
  setInt(indices, slot, j);
  setInt(owners, slot, block);
  for (let at: usize = 0, end = entry(0, n); at < end; at += 16) {
    v128.store(direction + at, f64x2.mul(v128.load(column + at), v128.load(scale + at)));
  }
  const row = gramRow(slot);
  products(n, slots, pointers, direction, row);
  for (let other = 0; other < slots; other++) set(gramRow(other), slot, get(row, other));
  set(peaks, slot, get(row, slot));
}

/** Frees or fixes coordinate i. */
export function flip(i: i32, isFreed: bool): void {
  const sign: f64 = isFreed ? 1 : -1;
  const root = sqrt(get(inverse, i));
  set(scale, i, isFreed ? get(inverse, i) : 0);
  for (let slot = 0; slot < slots; slot++) set(flipped, slot, root * get(<usize>getInt(pointers, slot), i));
  for (let slot = 0; slot < slots; slot++) {
    if (get(flipped, slot) === 0) continue;
    addScaled(slots, sign * get(flipped, slot), flipped, gramRow(slot));
    set(peaks, slot, max(get(peaks, slot), get(gramRow(slot), slot)));
  }
}
