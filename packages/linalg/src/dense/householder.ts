// Reflectors H = I − tau · v v'. The first entry of v is 1, and the others are stored in place of the entries that H clears.
import { LARGEST_SQUARES, RESCALE, SMALLEST_SQUARES } from "./vector.js";
import type { Block, Workspace } from "./workspace.js";

/** Overwrites the vector x with beta and the tail of v, where H x = beta · e₁. Returns tau, which is 0 where H = I. */
export function makeReflector(space: Workspace, length: number, x: number): number {
  const { f64, kernels } = space;
  const at = x >>> 3;
  let tail = kernels.dot(length - 1, x + 8, x + 8);
  const squares = tail + f64[at] * f64[at];
  const factor = squares < SMALLEST_SQUARES ? RESCALE : squares > LARGEST_SQUARES ? 1 / RESCALE : 1;
  const original = f64[at];
  if (factor !== 1) {
    kernels.scale(length, factor, x);
    tail = kernels.dot(length - 1, x + 8, x + 8);
  }
  if (tail === 0) {
    f64[at] = original;
    return 0;
  }
  const alpha = f64[at];
  const size = Math.sqrt(alpha * alpha + tail);
  const beta = alpha > 0 ? -size : size;
  kernels.scale(length - 1, 1 / (alpha - beta), x + 8);
  f64[at] = beta / factor;
  return (beta - alpha) / beta;
}

/** Reflectors that are applied as one block. More make the products deeper, but add to the work on the triangle. */
const GROUP = 48;
/** With fewer columns or entries than these to change, forming a block does not pay. */
const BLOCKED_COLUMNS = 12;
const BLOCKED_ENTRIES = 400;

/** C becomes Q C, or Q'C, where Q = H₀H₁… and column j of `reflectors` holds the tail of vⱼ below its diagonal. */
export function applyReflectors(
  space: Workspace,
  reflectors: Block,
  taus: ArrayLike<number>,
  c: Block,
  transposed: boolean,
): void {
  const count = reflectors.columns;
  if (c.columns < BLOCKED_COLUMNS || c.rows * c.columns < BLOCKED_ENTRIES) {
    for (let step = 0; step < count; step++) {
      const j = transposed ? step : count - 1 - step;
      if (taus[j] !== 0)
        space.kernels.reflect(c.rows - j, c.columns, taus[j], reflectors.at(j + 1, j), c.at(j, 0), c.columnStride);
    }
    return;
  }
  const size = Math.min(GROUP, 4 * Math.ceil(c.columns / 16) + 4);
  const groups = Math.ceil(count / size);
  for (let step = 0; step < groups; step++) {
    const first = size * (transposed ? step : groups - 1 - step);
    const group = reflectors.part(first, first, c.rows - first, Math.min(size, count - first));
    space.scoped(() => applyGroup(space, group, taus, first, c.part(first, 0), transposed));
  }
}

/** H₀H₁… = I − V T⁻¹V', where T is V'V above the diagonal and 1/tau on it (Puglisi, 1992). */
function applyGroup(
  space: Workspace,
  group: Block,
  taus: ArrayLike<number>,
  first: number,
  c: Block,
  transposed: boolean,
): void {
  const { rows, columns: count } = group;
  const v = space.copy(group, space.allocate(rows, count));
  const lower = space.zeros(count, count);
  const products = space.zeros(count, c.columns);
  const { f64 } = space;
  for (let j = 0; j < count; j++) {
    if (taus[first + j] === 0) space.clear(v.at(0, j), rows);
    else {
      space.clear(v.at(0, j), j);
      f64[v.index(j, j)] = 1;
    }
  }
  space.multiply(1, v.transpose(), v, lower, true);
  for (let j = 0; j < count; j++) f64[lower.index(j, j)] = taus[first + j] === 0 ? 1 : 1 / taus[first + j];
  space.multiply(1, v.transpose(), c, products);
  if (transposed) space.solve(lower, "lower", products);
  else space.solve(lower.transpose(), "upper", products);
  space.multiply(-1, v, products, c);
}
