// Francis's double-shift QR iteration, which keeps a real matrix real and so its complex eigenvalues in exact pairs.
import type { Block, Workspace } from "../workspace.js";
import { exceptionalShift, isNegligible } from "./deflation.js";

/**
 * Overwrites the Hessenberg matrix H with Z'H Z, which is triangular but for 2×2 blocks, and `basis` with `basis` · Z.
 * Without a basis, only the blocks on the diagonal are right.
 */
export function realSchur(space: Workspace, h: Block, basis: Block | undefined): void {
  const { f64 } = space;
  const size = (i: number, j: number) => Math.abs(f64[h.index(i, j)]);
  for (let bottom = h.rows - 1, sweeps = 0; bottom > 0; ) {
    let top = bottom;
    while (top > 0 && !isNegligible(size(top, top - 1), size(top, top) + size(top - 1, top - 1), sweeps)) top--;
    if (top > 0) f64[h.index(top, top - 1)] = 0;
    if (bottom - top >= 2) sweep(space, h, basis, top, bottom, exceptionalShift(++sweeps, bottom));
    else [bottom, sweeps] = [top - 1, 0];
  }
}

/** The first column of (H − σ₁)(H − σ₂), where the shifts are the eigenvalues of the last 2×2 block. */
function shiftedColumn({ f64 }: Workspace, h: Block, top: number, bottom: number, displacement: number): number[] {
  const at = (i: number, j: number) => f64[h.index(i, j)];
  let [first, second] = [at(bottom - 1, bottom - 1), at(bottom, bottom)];
  let coupling = at(bottom, bottom - 1) * at(bottom - 1, bottom);
  if (displacement !== 0) {
    const size = Math.abs(at(bottom, bottom - 1)) + Math.abs(at(bottom - 1, bottom - 2));
    second += displacement * size;
    first = second;
    coupling = -((displacement * size) ** 2);
  }
  const [corner, below] = [at(top, top), at(top + 1, top)];
  return [
    (corner - first) * (corner - second) - coupling + at(top, top + 1) * below,
    below * (corner - first + (at(top + 1, top + 1) - second)),
    below * at(top + 2, top + 1),
  ];
}

/** Chases the bulge down, with two rotations for each column. */
function sweep(
  space: Workspace,
  h: Block,
  basis: Block | undefined,
  top: number,
  bottom: number,
  displacement: number,
): void {
  const { f64 } = space;
  const end = basis ? h.rows : bottom + 1;
  const rotateColumns = (k: number, lastRow: number, cosine: number, sine: number) => {
    const firstRow = basis ? 0 : top;
    space.kernels.rotate(lastRow + 1 - firstRow, cosine, sine, h.at(firstRow, k), h.at(firstRow, k + 1));
    if (basis) space.kernels.rotate(basis.rows, cosine, sine, basis.at(0, k), basis.at(0, k + 1));
  };
  let [x, y, z] = shiftedColumn(space, h, top, bottom, displacement);
  for (let k = top; k < bottom; k++) {
    const third = k + 1 < bottom;
    const bulge = h.index(k, k - 1);
    if (k > top) [x, y, z] = [f64[bulge], f64[bulge + 1], third ? f64[bulge + 2] : 0];
    const inner = z === 0 ? y : Math.hypot(y, z);
    const outer = Math.hypot(x, inner);
    if (outer === 0) continue;
    const [c1, s1] = z === 0 ? [1, 0] : [y / inner, z / inner];
    const [c2, s2] = [x / outer, inner / outer];
    if (k > top) f64.fill(0, bulge + 1, bulge + (third ? 3 : 2))[bulge] = outer;
    for (let j = k, at = h.index(k, k); j < end; j++, at += h.columnStride) {
      let middle = f64[at + 1];
      if (third) {
        const last = f64[at + 2];
        f64[at + 2] = c1 * last - s1 * middle;
        middle = c1 * middle + s1 * last;
      }
      f64[at + 1] = c2 * middle - s2 * f64[at];
      f64[at] = c2 * f64[at] + s2 * middle;
    }
    if (third) rotateColumns(k + 1, Math.min(k + 3, bottom), c1, s1);
    rotateColumns(k, Math.min(k + 3, bottom), c2, s2);
  }
}
