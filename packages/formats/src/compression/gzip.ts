// The browser build runs everywhere. The other one loads worker threads, which nothing here needs.
import { Gunzip } from "fflate/browser";
import { crc32 } from "./crc32.js";
import { type Take, unpaddedLength } from "./output.js";

/** Deflate expands by at most 1,032, so one slice yields at most 17 MB before the limit is checked again. */
const SLICE_BYTES = 16_384;
/** A checksum and a length end each member. */
const TRAILER_BYTES = 8;
const SHORTEST_MEMBER = 20;

/** Decompresses every member, and checks its trailer: fflate does not, and a flipped bit can change a digit. */
export function gunzip(bytes: Uint8Array, take: Take): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let member = { start: 0, crc: 0, size: 0 };
  const endsAt = (end: number) =>
    end >= member.start + SHORTEST_MEMBER &&
    view.getInt32(end - TRAILER_BYTES, true) === member.crc &&
    view.getUint32(end - TRAILER_BYTES / 2, true) === member.size;
  const stream = new Gunzip((chunk) => {
    take(chunk);
    member.crc = crc32(chunk, member.crc);
    member.size += chunk.length;
  });
  stream.onmember = (start) => {
    if (!endsAt(start)) throw new Error("A member does not match its trailer.");
    member = { start, crc: 0, size: 0 };
  };
  const unpadded = unpaddedLength(bytes);
  for (let start = 0; start < unpadded; start += SLICE_BYTES) {
    stream.push(bytes.subarray(start, Math.min(start + SLICE_BYTES, unpadded)));
  }
  // The last member ends in zeros of its own, so it gets them one by one until its trailer is whole.
  for (let end = unpadded; !endsAt(end); end++) {
    if (end === Math.min(bytes.length, unpadded + SHORTEST_MEMBER)) throw new Error("The last trailer does not match.");
    stream.push(bytes.subarray(end, end + 1));
  }
  stream.push(new Uint8Array(0), true);
}
