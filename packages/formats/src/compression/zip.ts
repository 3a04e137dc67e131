import { unzipSync } from "fflate/browser";
import { ParseError, quote } from "../input/errors.js";
import { crc32 } from "./crc32.js";
import { requireWithin } from "./output.js";

/** Folders, and what macOS and Windows put beside a file. */
const CLUTTER = /\/$|^__MACOSX\/|(^|\/)(\.DS_Store|Thumbs\.db|\._[^/]*)$/;
/** Parts of the files of Excel and LibreOffice. */
const SPREADSHEET = /^(\[Content_Types\]\.xml|META-INF\/manifest\.xml)$/;
const STORED = 0;
const DEFLATED = 8;
const MAX_EXPANSION = 1032;
/** An entry of the central directory starts with this mark, holds its checksum at this offset, and has this length. */
const ENTRY = { mark: 0x02014b50, checksum: 16, bytes: 46 };
const LISTED_NAMES = 3;

/** The one file in a zip archive. */
export function unzip(bytes: Uint8Array, limit: number, name?: string): Uint8Array {
  const refuse = (reason: string) => new ParseError(reason, name);
  const names = namesIn(bytes);
  if (names.some((entry) => SPREADSHEET.test(entry))) throw refuse("The file is a spreadsheet. Save it as CSV.");
  if (names.length === 0) throw refuse("The zip archive holds no file.");
  if (names.length > 1) {
    const listed = names.slice(0, LISTED_NAMES).map(quote).join(", ");
    throw refuse(`The zip archive holds ${names.length} files, among them ${listed}. Unpack the one to be read.`);
  }
  const files = unzipSync(bytes, {
    filter({ name: entry, compression, originalSize }) {
      if (entry !== names[0]) return false;
      if (compression !== STORED && compression !== DEFLATED) {
        throw refuse(`The zip archive uses the method ${compression}, and only deflate is read. Unpack it first.`);
      }
      requireWithin(originalSize, limit, name);
      return originalSize <= MAX_EXPANSION * bytes.length;
    },
  });
  const content = files[names[0]];
  if (!(content instanceof Uint8Array && listsChecksum(bytes, crc32(content)))) {
    throw new Error("The file does not match its checksum.");
  }
  return content;
}

function namesIn(bytes: Uint8Array): string[] {
  const names: string[] = [];
  unzipSync(bytes, {
    filter({ name }) {
      if (names.push(name) * ENTRY.bytes > bytes.length) throw new Error("The directory is longer than the file.");
      return false;
    },
  });
  return names.filter((name) => !CLUTTER.test(name));
}

/** fflate neither checks nor gives the checksums of the central directory, which is at the end. */
function listsChecksum(bytes: Uint8Array, crc: number): boolean {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = bytes.length - ENTRY.bytes; at >= 0; at--) {
    if (view.getUint32(at, true) === ENTRY.mark && view.getInt32(at + ENTRY.checksum, true) === crc) return true;
  }
  return false;
}
