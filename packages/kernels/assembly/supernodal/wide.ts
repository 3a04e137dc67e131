// The steps of `factorize` for one wide panel, by runs of rows, so that threads can share it and a caller can pause in it.
import { assignSlots, enqueue, factorizeTriangle, signedRows, solveRectangle } from "./factorize";
import { CURSOR, FIRST, field, HEIGHT, NEXT, ROWS, SIGNS, SLOTS, VALUES, WAITING, WIDTH } from "./layout";
import { subtractProducts } from "./products";

export function openPanel(plan: usize, panel: usize): void {
  assignSlots(panel, field(plan, SLOTS));
}

/** The position of the first row of a panel, from its cursor on, whose number is at least `row`. */
function positionOf(panel: usize, row: usize): usize {
  const rows = field(panel, ROWS);
  let low = field(panel, CURSOR);
  for (let high = field(panel, HEIGHT); low < high; ) {
    const middle = (low + high) >> 1;
    if (load<usize>(rows + (middle << 2)) < row) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function updateRows(plan: usize, panel: usize, from: usize, to: usize, work: usize): void {
  const top = load<usize>(field(panel, ROWS) + (from << 2));
  const bottom = load<usize>(field(panel, ROWS) + ((to - 1) << 2)) + 1;
  const end = field(panel, FIRST) + field(panel, WIDTH);
  for (let source = field(panel, WAITING); source !== 0; source = field(source, NEXT)) {
    const first = positionOf(source, top);
    const m = positionOf(source, bottom) - first;
    if (m === 0) continue;
    const cursor = field(source, CURSOR);
    const n = positionOf(source, end) - cursor;
    const stride = field(source, WIDTH) << 3;
    const values = field(source, VALUES);
    const rows = field(source, ROWS);
    const b = signedRows(values + cursor * stride, stride, n, field(plan, SIGNS) + (field(source, FIRST) << 3), work);
    const a = values + first * stride;
    const columns = rows + (cursor << 2);
    subtractProducts(a, b, stride, stride, m, n, first - cursor, rows + (first << 2), columns, field(plan, SLOTS));
  }
}

export function pivotPanel(plan: usize, panel: usize, threshold: f64, replacement: f64): i32 {
  const end = field(panel, FIRST) + field(panel, WIDTH);
  for (let source = field(panel, WAITING); source !== 0; ) {
    const next = field(source, NEXT);
    enqueue(plan, source, positionOf(source, end));
    source = next;
  }
  enqueue(plan, panel, field(panel, WIDTH));
  return <i32>factorizeTriangle(plan, panel, threshold, replacement);
}

export function solveRows(plan: usize, panel: usize, from: usize, to: usize, _work: usize): void {
  solveRectangle(plan, panel, from, to);
}
