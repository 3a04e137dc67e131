import { type Take, unpaddedLength } from "./output.js";

/** The length of a stream's header, and of its footer. */
const FRAME_BYTES = 12;
/** Every part of a stream is padded to a multiple of this. */
const ALIGNMENT = 4;

/** The byte of the header that names the check, and its value for the one that the library does not have. */
const CHECK = { offset: 7, sha256: 0x0a };

export function usesSha256(bytes: Uint8Array): boolean {
  return bytes[CHECK.offset] === CHECK.sha256;
}

/** Decompresses every stream. The library checks their sums. */
export async function unxz(bytes: Uint8Array, take: Take): Promise<void> {
  const library = await import("xz-decompress");
  // Node finds no named exports in its UMD build.
  const { XzReadableStream } = "default" in library ? library.default : library;
  for (const stream of streamsOf(bytes)) {
    const input = new ReadableStream<Uint8Array>({
      start(controller) {
        controller.enqueue(stream);
        controller.close();
      },
    });
    const reader = new XzReadableStream(input).getReader();
    try {
      for (let next = await reader.read(); !next.done; next = await reader.read()) take(next.value);
    } finally {
      // The library decodes one stream at a time, and the next would wait for this one.
      await reader.cancel().catch(() => {});
    }
  }
}

/** The library stops after one stream, so joined files are taken apart from the end: each index gives its sizes. */
function streamsOf(bytes: Uint8Array): Uint8Array[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const streams: Uint8Array[] = [];
  for (let end = unpaddedLength(bytes); end > 0; ) {
    const footer = end - FRAME_BYTES;
    const index = footer - ALIGNMENT * (view.getUint32(footer + 4, true) + 1);
    let at = index + 1;
    // Seven bits in a byte, the lowest first, and the eighth says that more follow.
    const integer = () => {
      let value = 0;
      let scale = 1;
      for (; view.getUint8(at) >= 128; scale *= 128) value += (view.getUint8(at++) - 128) * scale;
      return value + view.getUint8(at++) * scale;
    };
    let start = index - FRAME_BYTES;
    for (let blocks = integer(); blocks > 0; blocks--) {
      start -= ALIGNMENT * Math.ceil(integer() / ALIGNMENT);
      integer();
    }
    if (!(start >= 0)) throw new Error("The index does not match the file.");
    streams.push(bytes.subarray(start, end));
    end = unpaddedLength(bytes.subarray(0, start));
  }
  return streams.reverse();
}
