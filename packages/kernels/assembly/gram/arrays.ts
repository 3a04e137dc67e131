// Arrays of doubles and of 32-bit integers, by pointer and index.

export function entry(array: usize, i: i32): usize {
  return array + ((<usize>i) << 3);
}

export function get(array: usize, i: i32): f64 {
  return load<f64>(entry(array, i));
}

export function set(array: usize, i: i32, value: f64): void {
  store<f64>(entry(array, i), value);
}

export function add(array: usize, i: i32, value: f64): void {
  set(array, i, get(array, i) + value);
}

export function getInt(array: usize, i: i32): i32 {
  return load<i32>(array + ((<usize>i) << 2));
}

export function setInt(array: usize, i: i32, value: i32): void {
  store<i32>(array + ((<usize>i) << 2), value);
}

export function clear(array: usize, count: i32): void {
  memory.fill(array, 0, (<usize>count) << 3);
}

/** An index that points nowhere. */
export const NONE: i32 = -1;
