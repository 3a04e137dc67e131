// Maximises the quadratic model of the dual function over the simplices, by an active-set method on the Gram matrix.
import { combine } from "../bundle/index";
import { add, clear, entry, get, getInt, NONE, set, setInt } from "./arrays";
import { gramRow, indices, owners, slots } from "./cache";
import { blocks, count, heights, multipliers } from "./columns";
import { operand, order, solve } from "./factor";
import { weight } from "./step";
import { enter, isWorking, leave, members, referenceOf, references } from "./working-set";

/** For each column: the change of its multiplier up to that maximum. */
export let changes: usize = 0;
/** For each slot: its multiplier, and its height in the model. For each block: its trace. */
let x: usize = 0;
let h: usize = 0;
let traces: usize = 0;
/** The members and then the references: their slots, their rows of the Gram matrix, and Newton's direction. */
let support: usize = 0;
let rows: usize = 0;
let moves: usize = 0;

/** Returns the end of the memory that it takes. */
export function placeNewton(capacity: i32, base: usize): usize {
  changes = base;
  x = entry(changes, capacity);
  h = entry(x, capacity);
  traces = entry(h, capacity);
  support = entry(traces, capacity);
  rows = entry(support, capacity);
  moves = entry(rows, capacity);
  return entry(moves, capacity);
}

/** Takes the slots without a multiplier out of the working set. */
export function dismissIdle(): void {
  for (let slot = slots - 1; slot >= 0; slot--) {
    const j = getInt(indices, slot);
    if (isWorking(slot) && (j === NONE || get(multipliers, j) === 0)) leave(slot);
  }
}

/** Sets `changes`. A column enters only if its block's share of the gap is above `slack`. */
export function maximizeModel(slack: f64): void {
  start();
  let entrant = NONE;
  for (let steps = 0; steps < 20 + 4 * slots; steps++) {
    const blocker = newtonStep();
    if (blocker !== NONE) leave(blocker);
    // In exact arithmetic, a column's multiplier grows when it has just entered.
    if (blocker !== NONE && blocker === entrant) break;
    entrant = blocker === NONE ? mostViolated(slack) : NONE;
    if (entrant !== NONE) enter(entrant);
    else if (blocker === NONE) break;
  }
  clear(changes, count);
  for (let slot = 0; slot < slots; slot++) {
    const j = getInt(indices, slot);
    if (j !== NONE) set(changes, j, get(x, slot) - get(multipliers, j));
  }
}

function start(): void {
  dismissIdle();
  clear(traces, blocks);
  let waiting = 0;
  for (let slot = 0; slot < slots; slot++) {
    const j = getInt(indices, slot);
    const multiplier = j === NONE ? 0 : get(multipliers, j);
    set(x, slot, multiplier);
    set(h, slot, j === NONE ? 0 : get(heights, j));
    if (multiplier === 0) continue;
    add(traces, getInt(owners, slot), multiplier);
    if (isWorking(slot)) continue;
    // The largest enter first, as the last column of the factor is the cheapest to remove.
    let k = waiting++;
    for (; k > 0 && get(x, getInt(support, k - 1)) < multiplier; k--) setInt(support, k, getInt(support, k - 1));
    setInt(support, k, slot);
  }
  for (let k = 0; k < waiting; k++) enter(getInt(support, k));
}

/** Moves towards equal heights in each block's working set. Returns the slot whose multiplier has reached 0 on the way. */
function newtonStep(): i32 {
  if (order === 0) return NONE;
  const size = order + blocks;
  for (let p = 0; p < size; p++) {
    const slot = p < order ? getInt(members, p) : getInt(references, p - order);
    setInt(support, p, slot);
    setInt(rows, p, <i32>gramRow(slot));
    set(operand, p, get(h, slot) - get(h, referenceOf(slot)));
  }
  solve();
  clear(entry(moves, order), blocks);
  for (let p = 0; p < order; p++) {
    set(moves, p, weight * get(operand, p));
    add(moves, order + getInt(owners, getInt(members, p)), -get(moves, p));
  }
  let t: f64 = 1;
  let blocker = NONE;
  for (let p = 0; p < size; p++) {
    const slot = getInt(support, p);
    if (get(x, slot) + t * get(moves, p) >= 0) continue;
    t = get(x, slot) / -get(moves, p);
    blocker = slot;
  }
  for (let p = 0; p < size; p++) {
    const slot = getInt(support, p);
    set(x, slot, slot === blocker ? 0 : max(get(x, slot) + t * get(moves, p), 0));
    set(moves, p, (-t / weight) * get(moves, p));
  }
  combine((slots + 3) & ~3, size, rows, moves, h);
  return blocker;
}

function mostViolated(slack: f64): i32 {
  let best = NONE;
  let most = slack;
  for (let slot = 0; slot < slots; slot++) {
    if (getInt(indices, slot) === NONE || isWorking(slot)) continue;
    const excess = get(traces, getInt(owners, slot)) * (get(h, slot) - get(h, referenceOf(slot)));
    if (!(excess > most)) continue;
    best = slot;
    most = excess;
  }
  return best;
}
