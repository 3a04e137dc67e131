/** The array itself, or a longer copy with room to spare. */
export function atLeast<Numbers extends Float64Array | Int32Array>(array: Numbers, length: number): Numbers {
  if (array.length >= length) return array;
  const longer = new (array.constructor as new (length: number) => Numbers)(Math.ceil(1.5 * length));
  longer.set(array);
  return longer;
}
