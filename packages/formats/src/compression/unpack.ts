import { ParseError } from "../input/errors.js";
import { bunzip } from "./bzip2.js";
import { gunzip } from "./gzip.js";
import { faultOf, Output } from "./output.js";
import { unxz, usesSha256 } from "./xz.js";
import { unzip } from "./zip.js";

const SIGNATURES = [
  ["gzip", "\x1f\x8b"],
  ["zip", "PK\x03\x04"],
  ["zip", "PK\x05\x06"],
  ["xz", "\xfd7zXZ"],
  ["zstd", "\x28\xb5\x2f\xfd"],
] as const;
/** A block size, and the mark of a first block or of the end. */
const BZIP2 = /^BZh[1-9](1AY&SY|.rE8P)/;
const SIGNATURE_BYTES = 10;

/** A gzipped file may be sent in a zip archive. An archive can also be made to hold itself, so there is an end. */
const MAX_LAYERS = 2;

function compressionOf(bytes: Uint8Array) {
  const start = String.fromCharCode(...bytes.subarray(0, SIGNATURE_BYTES));
  return BZIP2.test(start) ? "bzip2" : SIGNATURES.find(([, signature]) => start.startsWith(signature))?.[0];
}

/** The content of a file in gzip, bzip2 or zip, and any other file as it is. */
export function unpack(packed: Uint8Array, limit: number, name?: string): Uint8Array {
  let bytes = packed;
  for (let layer = 0; layer < MAX_LAYERS; layer++) {
    const compression = compressionOf(bytes);
    if (compression !== "gzip" && compression !== "bzip2" && compression !== "zip") break;
    try {
      bytes = compression === "zip" ? unzip(bytes, limit, name) : expand(bytes, compression, new Output(limit, name));
    } catch (error) {
      throw faultOf(error, compression === "zip" ? "zip archive has a password, or it" : `${compression} stream`, name);
    }
  }
  return bytes;
}

function expand(bytes: Uint8Array, compression: "gzip" | "bzip2", output: Output): Uint8Array {
  (compression === "gzip" ? gunzip : bunzip)(bytes, output.take);
  return output.finish() ?? expand(bytes, compression, output);
}

/** `unpack`, and xz too, whose decoder is WebAssembly that is loaded on demand. */
export async function unpackAsync(packed: Uint8Array, limit: number, name?: string): Promise<Uint8Array> {
  const bytes = unpack(packed, limit, name);
  if (compressionOf(bytes) !== "xz") return bytes;
  if (usesSha256(bytes))
    throw new ParseError("The xz stream is checked by SHA-256, which is not read. Unpack it first.", name);
  const output = new Output(limit, name);
  let content: Uint8Array | undefined;
  try {
    for (; !content; content = output.finish()) await unxz(bytes, output.take);
  } catch (error) {
    throw faultOf(error, "xz stream", name);
  }
  return content;
}

const TAR = { mark: "ustar", offset: 257 };

/** Names what is still packed after `unpack`. */
export function refusePacked(bytes: Uint8Array, name?: string): void {
  const compression = compressionOf(bytes);
  if (compression === "xz") {
    throw new ParseError("The file is compressed with xz. Pass it through `await decompress(bytes)` first.", name);
  }
  if (compression) throw new ParseError(`The file is compressed with ${compression}. Unpack it first.`, name);
  if (
    String.fromCharCode(...bytes.subarray(TAR.offset, TAR.offset + TAR.mark.length)) === TAR.mark &&
    bytes.includes(0)
  ) {
    throw new ParseError("The file is a tar archive. Unpack it first.", name);
  }
}
