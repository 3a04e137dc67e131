/** What V8 spends on an object or an array, and on a typed array with its buffer, apart from their contents. */
const OBJECT_BYTES = 64;
const TYPED_ARRAY_BYTES = 200;
/** Primals may refer to the whole instance, so the count goes no deeper than the parts of a common cut need. */
const MAX_DEPTH = 4;

/** An estimate of the memory that numbers in arrays and objects take. */
export function bytesOf(data: unknown, depth = MAX_DEPTH): number {
  if (typeof data !== "object" || data === null || depth === 0) return 8;
  if (ArrayBuffer.isView(data)) return TYPED_ARRAY_BYTES + data.byteLength;
  let bytes = OBJECT_BYTES;
  if (!Array.isArray(data)) for (const key in data) bytes += bytesOf(data[key as keyof typeof data], depth - 1);
  else if (typeof data[0] === "number") bytes += 8 * data.length;
  else for (const item of data) bytes += bytesOf(item, depth - 1);
  return bytes;
}
