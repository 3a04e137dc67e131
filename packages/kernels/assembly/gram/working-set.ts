// The slots whose multipliers may move. Each block has a reference, whose multiplier makes up the trace. Every other
// working slot is a member, and enters the factor as the difference of its column from the reference's.
import { entry, get, getInt, NONE, set, setInt } from "./arrays";
import { flipped, gramRow, owners, peaks } from "./cache";
import { append, clearFactor, downdate, operand, order, remove, subtract, update } from "./factor";

/**
 * No pivot's square falls below this share of its columns' squares. That keeps the factor of a dependent set regular:
 * Newton's direction then runs along the dependency until a multiplier reaches zero.
 */
const PIVOT_FLOOR: f64 = 1e-13;
const TINY: f64 = 1e-100;

/** The members' slots in the order of the factor, the references by block, and a flag for each slot. */
export let members: usize = 0;
export let references: usize = 0;
let working: usize = 0;
let size: i32 = 0;

/** Returns the end of the memory that it takes. */
export function placeWorkingSet(capacity: i32, base: usize): usize {
  size = capacity;
  members = base;
  references = entry(members, capacity);
  working = entry(references, capacity);
  return entry(working, capacity);
}

export function clearWorkingSet(): void {
  clearFactor();
  for (let k = 0; k < size; k++) {
    setInt(references, k, NONE);
    setInt(working, k, 0);
  }
}

export function isWorking(slot: i32): bool {
  return getInt(working, slot) !== 0;
}

export function referenceOf(slot: i32): i32 {
  return getInt(references, getInt(owners, slot));
}

export function enter(slot: i32): void {
  const reference = referenceOf(slot);
  setInt(working, slot, 1);
  if (reference === NONE) {
    setInt(references, getInt(owners, slot), slot);
    return;
  }
  setInt(members, order, slot);
  const row = gramRow(slot);
  const base = gramRow(reference);
  for (let p = 0; p <= order; p++) {
    const member = getInt(members, p);
    const other = referenceOf(member);
    set(operand, p, get(row, member) - get(base, member) - (get(row, other) - get(base, other)));
  }
  append(PIVOT_FLOOR * (get(peaks, slot) + get(peaks, reference)) + TINY);
}

export function leave(slot: i32): void {
  const block = getInt(owners, slot);
  const isReference = referenceOf(slot) === slot;
  setInt(working, slot, 0);
  let p = 0;
  while (p < order && (isReference ? getInt(owners, getInt(members, p)) !== block : getInt(members, p) !== slot)) p++;
  if (isReference) {
    // The block's first member succeeds, because subtracting it from the later ones keeps the factor triangular.
    setInt(references, block, p < order ? getInt(members, p) : NONE);
    if (p === order) return;
    for (let q = p + 1; q < order; q++) if (getInt(owners, getInt(members, q)) === block) subtract(p, q);
  }
  remove(p);
  for (let q = p; q < order; q++) setInt(members, q, getInt(members, q + 1));
}

/** Follows the last `flip` of the Gram matrix. */
export function followFlip(isFreed: bool): void {
  if (order === 0) return;
  for (let p = 0; p < order; p++) {
    const member = getInt(members, p);
    set(operand, p, get(flipped, member) - get(flipped, referenceOf(member)));
  }
  if (isFreed) update();
  else if (!downdate()) clearWorkingSet();
}
