// An upper triangular R with R'R = M, stored by rows, that follows changes of M in O(order²) each.
// Every function takes its vector in `operand`, and overwrites it.
import { rotate } from "../bundle/index";
import { addScaled, dot } from "../vector/index";
import { add, clear, entry, get, set } from "./arrays";

/** A downdate that would leave less than this of a pivot's square is refused. */
const LEAST_REST: f64 = 1e-6;

export let order: i32 = 0;
export let operand: usize = 0;
let spare: usize = 0;
let matrix: usize = 0;
let stride: i32 = 0;

/** Returns the end of the memory that it takes. */
export function placeFactor(capacity: i32, base: usize): usize {
  stride = capacity;
  operand = base;
  spare = entry(operand, capacity);
  matrix = entry(spare, capacity);
  return entry(matrix, capacity * capacity);
}

export function clearFactor(): void {
  order = 0;
}

function at(row: i32, column: i32): usize {
  return entry(matrix, row * stride + column);
}

/** Borders M with a column, whose last entry is on the diagonal. `floor` is added to the pivot's square. */
export function append(floor: f64): void {
  solveTransposed();
  for (let i = 0; i < order; i++) store<f64>(at(i, order), get(operand, i));
  store<f64>(at(order, order), sqrt(max(get(operand, order) - dot(order, operand, operand), 0) + floor));
  order++;
}

/** Deletes row and column p of M. */
export function remove(p: i32): void {
  const tail = entry(0, order - p - 1);
  memory.copy(entry(operand, p + 1), at(p, p + 1), tail);
  for (let i = 0; i < p; i++) memory.copy(at(i, p), at(i, p + 1), tail);
  for (let i = p + 1; i < order; i++) absorb(i, i - 1);
  order--;
}

/** Follows the subtraction of vector p from a later vector q, where M is their Gram matrix. */
export function subtract(p: i32, q: i32): void {
  for (let i = 0; i <= p; i++) add(at(i, 0), q, -load<f64>(at(i, p)));
}

/** M += vv'. */
export function update(): void {
  for (let i = 0; i < order; i++) absorb(i, i);
}

/** M −= vv', by Saunders' orthogonal method. Returns false, with R unchanged, if M would be nearly singular. */
export function downdate(): bool {
  solveTransposed();
  const rest = 1 - dot(order, operand, operand);
  if (!(rest > LEAST_REST)) return false;
  let alpha = sqrt(rest);
  clear(spare, order);
  for (let i = order - 1; i >= 0; i--) {
    const a = get(operand, i);
    const length = sqrt(alpha * alpha + a * a);
    rotate(order - i, alpha / length, -a / length, at(i, i), entry(spare, i), at(i, i));
    alpha = length;
  }
  return true;
}

/** Multiplies by M⁻¹. */
export function solve(): void {
  solveTransposed();
  for (let i = order - 1; i >= 0; i--) {
    const known = dot(order - i - 1, at(i, i + 1), entry(operand, i + 1));
    set(operand, i, (get(operand, i) - known) / load<f64>(at(i, i)));
  }
}

function solveTransposed(): void {
  for (let i = 0; i < order; i++) {
    const solved = get(operand, i) / load<f64>(at(i, i));
    set(operand, i, solved);
    if (solved !== 0) addScaled(order - i - 1, -solved, at(i, i + 1), entry(operand, i + 1));
  }
}

/** Rotates entry i of the operand into row i, which moves to the diagonal place `target`. */
function absorb(i: i32, target: i32): void {
  const a = load<f64>(at(i, i));
  const b = get(operand, i);
  const length = sqrt(a * a + b * b);
  rotate(order - i, a / length, b / length, at(i, i), entry(operand, i), at(target, target));
}
