/// <reference path="./seek-bzip.d.ts" />
import Bunzip from "@openpgp/seek-bzip";
import { type Take, unpaddedLength } from "./output.js";

const CHUNK_BYTES = 2 ** 16;
/** The mark of a stream's end, its checksum and the bits that fill its last byte. */
const ENDING_BYTES = 11;

/** Decompresses every stream, as pbzip2 writes several. The library checks the sums of blocks and streams. */
export function bunzip(bytes: Uint8Array, take: Take): void {
  const unpadded = unpaddedLength(bytes);
  let position = 0;
  const input = {
    readByte() {
      if (position === bytes.length) throw new Error("The stream has no end.");
      return bytes[position++];
    },
    read(into: Uint8Array, offset: number, length: number) {
      for (let k = 0; k < length; k++) into[offset + k] = this.readByte();
      return length;
    },
    // The library also asks between two blocks, where a file that is cut short must not pass for a whole one.
    eof: () => position >= unpadded && endsStream(bytes.subarray(Math.max(0, position - ENDING_BYTES), position)),
  };
  let chunk = new Uint8Array(CHUNK_BYTES);
  let size = 0;
  const writeByte = (byte: number) => {
    chunk[size++] = byte;
    if (size < CHUNK_BYTES) return;
    take(chunk);
    [chunk, size] = [new Uint8Array(CHUNK_BYTES), 0];
  };
  Bunzip.decode(input, { writeByte }, true);
  take(chunk.subarray(0, size));
}

const END_MARK = 0x177245385090n;

/** The mark has 48 bits, and 32 of the checksum and up to 7 of padding follow it. */
function endsStream(ending: Uint8Array): boolean {
  const bits = ending.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  return Array.from({ length: 8 }, (_, padding) => BigInt.asUintN(48, bits >> BigInt(32 + padding))).includes(END_MARK);
}
