import { LimitError } from "@minorant/matrix";
import { Gunzip } from "fflate/browser";
import { locate, ParseError } from "./errors.js";

// The browser build runs everywhere. The other one loads worker threads, which nothing here needs.

/** Deflate expands by at most 1,032, so one slice yields at most 17 MB before the limit is checked again. */
const SLICE_BYTES = 16_384;

/** Ends the bytes that are worth keeping on a first pass. Larger content is measured before it is stored. */
const KEPT_BYTES = 2 ** 26;

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** Decompresses every member. Content beyond the limit is refused without ever being held in memory. */
export function gunzip(bytes: Uint8Array, limit: number, name?: string): Uint8Array {
  const chunks: Uint8Array[] = [];
  let size = 0;
  const lastMember = inflate(bytes, name, (chunk) => {
    size += chunk.length;
    if (size <= KEPT_BYTES) chunks.push(chunk);
    if (size > limit) {
      throw new LimitError(locate(`The file expands to more than ${limit} bytes (the limit "bytes").`, name));
    }
  });
  const content = new Uint8Array(size);
  let filled = 0;
  const append = (chunk: Uint8Array) => {
    content.set(chunk, filled);
    filled += chunk.length;
  };
  if (size <= KEPT_BYTES) chunks.forEach(append);
  else inflate(bytes, name, append);
  if (!trailerMatches(bytes, content.subarray(lastMember))) throw damaged(name);
  return content;
}

/** Returns the offset in the content at which the last member starts. */
function inflate(bytes: Uint8Array, name: string | undefined, take: (chunk: Uint8Array) => void): number {
  let size = 0;
  let lastMember = 0;
  const stream = new Gunzip((chunk) => {
    size += chunk.length;
    take(chunk);
  });
  stream.onmember = () => {
    lastMember = size;
  };
  try {
    for (let start = 0; start < bytes.length; start += SLICE_BYTES) {
      stream.push(bytes.subarray(start, start + SLICE_BYTES), start + SLICE_BYTES >= bytes.length);
    }
  } catch (error) {
    throw error instanceof LimitError ? error : damaged(name);
  }
  return lastMember;
}

function damaged(name?: string): ParseError {
  return new ParseError("The gzip stream is damaged or cut short.", name);
}

/** fflate does not check the trailer, and a flipped bit can change a digit without breaking the stream. */
function trailerMatches(bytes: Uint8Array, member: Uint8Array): boolean {
  if (bytes.length < 18) return false;
  const trailer = new DataView(bytes.buffer, bytes.byteOffset + bytes.length - 8, 8);
  return trailer.getUint32(4, true) === member.length && trailer.getInt32(0, true) === crc32(member);
}

function crc32(bytes: Uint8Array): number {
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let remainder = byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
    return remainder;
  });
  let crc = -1;
  for (let k = 0; k < bytes.length; k++) crc = table[(crc ^ bytes[k]) & 255] ^ (crc >>> 8);
  return ~crc;
}
