let table: Int32Array | undefined;

/** The checksum of gzip and zip. `before` is that of the bytes that come before these. */
export function crc32(bytes: Uint8Array, before = 0): number {
  table ??= Int32Array.from({ length: 256 }, (_, byte) => {
    let remainder = byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
    return remainder;
  });
  const remainders = table;
  let crc = ~before;
  for (let k = 0; k < bytes.length; k++) crc = remainders[(crc ^ bytes[k]) & 255] ^ (crc >>> 8);
  return ~crc;
}
