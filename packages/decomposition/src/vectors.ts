export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function pick(values: Float64Array, indices: ArrayLike<number>): Float64Array {
  const picked = new Float64Array(indices.length);
  for (let k = 0; k < picked.length; k++) picked[k] = values[indices[k]];
  return picked;
}

export function areEqual(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** The whole numbers from `first` up to but without `end`. */
export function range(first: number, end: number): number[] {
  return Array.from({ length: end - first }, (_, k) => first + k);
}

export interface SparseVector {
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

export function sparse(dense: Float64Array): SparseVector {
  let count = 0;
  for (let i = 0; i < dense.length; i++) if (dense[i] !== 0) count++;
  const vector = { indices: new Int32Array(count), values: new Float64Array(count) };
  for (let i = 0, k = 0; k < count; i++) {
    if (dense[i] === 0) continue;
    vector.indices[k] = i;
    vector.values[k++] = dense[i];
  }
  return vector;
}

export function sparseDot({ indices, values }: SparseVector, dense: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < indices.length; k++) sum += values[k] * dense[indices[k]];
  return sum;
}

/** target ← target + factor · vector. Returns the target. */
export function addSparse(target: Float64Array, factor: number, { indices, values }: SparseVector): Float64Array {
  for (let k = 0; k < indices.length; k++) target[indices[k]] += factor * values[k];
  return target;
}

export function clamp(value: number, lower: number, upper: number): number {
  return Math.min(Math.max(value, lower), upper);
}
