/** A shared memory has to state its largest size: all of the 32-bit address space, in pages. */
export const MAX_PAGES = 65536;

const HEADER_BYTES = 8;
const IMPORT_SECTION = 2;
/** The limits of a shared memory: the flags "shared" and "has a maximum", 0, and `MAX_PAGES` in LEB128. */
const SHARED_LIMITS = [0x03, 0x00, 0x80, 0x80, 0x04];
/** Those of an ordinary one: no flags, and 0. */
const PLAIN_LIMIT_BYTES = 2;

/**
 * A module must say whether the memory that it imports is shared, though its code is the same. The memory is a kernel's
 * only import, so its limits end the import section, and rewriting them saves embedding each module twice.
 */
export function withSharedMemory(bytes: Uint8Array<ArrayBuffer>): Uint8Array<ArrayBuffer> {
  for (let at = HEADER_BYTES; at < bytes.length; ) {
    const section = bytes[at++];
    const sizeAt = at;
    let size = 0;
    for (let shift = 0; shift === 0 || bytes[at - 1] >= 0x80; shift += 7) size |= (bytes[at++] & 0x7f) << shift;
    at += size;
    if (section !== IMPORT_SECTION) continue;
    const shared = Uint8Array.from([
      ...bytes.subarray(0, at - PLAIN_LIMIT_BYTES),
      ...SHARED_LIMITS,
      ...bytes.subarray(at),
    ]);
    shared[sizeAt] += SHARED_LIMITS.length - PLAIN_LIMIT_BYTES;
    return shared;
  }
  return bytes;
}
