// The Gram method for the bundle subproblem. src/gram/index.ts documents the arguments.
//
// Each round measures the true heights of all columns at the step, maximises the quadratic model of the dual function
// that holds while the same coordinates stay at their bounds, and searches the line towards that maximum. The Gram
// matrix only proposes the direction, so its rounding errors cost rounds and never accuracy.
import { dot } from "../vector/index";
import { clear, entry, get, getInt, NONE, set } from "./arrays";
import { admit, attach, clearCache, flip, placeCache, slotOf } from "./cache";
import {
  addColumns,
  aggregateSize,
  blocks,
  count,
  excesses,
  multipliers,
  placeColumns,
  price,
  setBlocks,
  starts,
  values,
} from "./columns";
import { order, placeFactor } from "./factor";
import { changes, dismissIdle, maximizeModel, placeNewton } from "./newton";
import { advance, aggregate, clip, costs, direction, inverse, isFree, n, scale, setWeight, step } from "./step";
import { clearWorkingSet, followFlip, placeWorkingSet } from "./working-set";

export { setVectors } from "./step";

const MAX_ROUNDS = 40;
/** So many of each block's violated columns join the Gram matrix in a round. */
const ENTRANTS = 8;
/** The model is solved to this share of the wanted gap, which leaves room for its errors. */
const AIM: f64 = 0.5;
/** s is formed again once sums this many times larger than its present terms have gone into it. */
const MAX_TRAFFIC: f64 = 100;

export function setCapacity(capacity: i32, base: usize): void {
  const factor = placeWorkingSet(capacity, placeNewton(capacity, placeColumns(capacity, base)));
  placeCache(capacity, placeFactor(capacity, factor));
  forget();
}

export function forget(): void {
  clearCache();
  clearWorkingSet();
}

export function solve(blockCount: i32, weight: f64, centerValue: f64, absolute: f64, relative: f64): i32 {
  if (blockCount !== blocks) clearWorkingSet();
  setBlocks(blockCount);
  setWeight(weight);
  if (attach()) dismissIdle();
  else clearWorkingSet();
  let traffic = formAggregate();
  for (let round = 0; round < MAX_ROUNDS; round++) {
    if (traffic > MAX_TRAFFIC * aggregateSize()) traffic = formAggregate();
    clip();
    const gap = price();
    const descent = centerValue - dot(count, multipliers, values) - dot(n, aggregate, step);
    const tolerance = absolute + relative * max(descent, 0);
    if (gap <= (round > 0 ? tolerance : 0)) return round;

    const slack = (AIM * tolerance) / <f64>blocks;
    followBounds();
    for (let b = 0; b < blocks; b++) admitColumns(b, slack);
    maximizeModel(slack);
    const slope = slopeOfChanges();
    if (!(slope > 0)) return gap <= tolerance ? round : -1;
    clear(direction, n);
    const size = addColumns(changes, direction);
    const t = advance(slope);
    for (let j = 0; j < count; j++) set(multipliers, j, max(get(multipliers, j) + t * get(changes, j), 0));
    traffic = max(traffic, t * size);
  }
  return -1;
}

function formAggregate(): f64 {
  memory.copy(aggregate, costs, entry(0, n));
  return addColumns(multipliers, aggregate);
}

/** Brings the Gram matrix and the factor to the present free coordinates, by updates where that is the cheaper way. */
function followBounds(): void {
  let flips = 0;
  for (let i = 0; i < n; i++) if (get(scale, i) !== (isFree(i) ? get(inverse, i) : 0)) flips++;
  if (flips === 0) return;
  // For k columns, an update of the Gram matrix costs about 2k² operations, and a new one n·k²/2.
  if (4 * flips > n) forget();
  // An update of the factor costs about 3k², and a new one k³/6.
  if (18 * flips > order) clearWorkingSet();
  for (let pass = 0; pass < 2; pass++) {
    // Coordinates are freed first, so that the matrix stays definite.
    const isFreeing = pass === 0;
    for (let i = 0; i < n; i++) {
      if (isFree(i) !== isFreeing || get(scale, i) === (isFreeing ? get(inverse, i) : 0)) continue;
      flip(i, isFreeing);
      followFlip(isFreeing);
    }
  }
}

/** Gives a slot to the block's columns that have a multiplier, and to the most violated of the others. */
function admitColumns(b: i32, slack: f64): void {
  const first = getInt(starts, b);
  const end = getInt(starts, b + 1);
  for (let j = first; j < end; j++) if (get(multipliers, j) > 0 && slotOf(j) === NONE) admit(j, b);
  for (let k = 0; k < ENTRANTS; k++) {
    let best = NONE;
    for (let j = first; j < end; j++) {
      if (get(excesses, j) > (best === NONE ? slack : get(excesses, best)) && slotOf(j) === NONE) best = j;
    }
    if (best === NONE) return;
    admit(best, b);
  }
}

/** The slope of the dual function along the changes. The excesses are the heights without what they have in common. */
function slopeOfChanges(): f64 {
  let slope: f64 = 0;
  for (let b = 0; b < blocks; b++) {
    let trace: f64 = 0;
    let sum: f64 = 0;
    for (let j = getInt(starts, b), end = getInt(starts, b + 1); j < end; j++) {
      trace += get(multipliers, j);
      sum += get(changes, j) * get(excesses, j);
    }
    slope += sum / trace;
  }
  return slope;
}
