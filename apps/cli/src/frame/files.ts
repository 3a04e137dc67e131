import { closeSync, fstatSync, openSync, readSync, realpathSync, statSync } from "node:fs";
import { resolve, sep } from "node:path";
import { InputError, LimitError } from "@minorant/core";
import { DEFAULT_LIMITS, ParseError, type ReadOptions } from "@minorant/formats";
import { replaceFile } from "@minorant/parallel/files";
import { suggestCommand } from "./other-command.js";
import { APART, errorCode, pauseForPipe, print, printWarning, writeAll } from "./terminal.js";
import { withoutXz } from "./xz.js";

/** The path that stands for standard input or standard output. */
export const STANDARD_STREAM = "-";

/** Inputs that a client of `serve` has sent, by the names that its command line gives them. */
export const suppliedFiles = new Map<string, Uint8Array>();

const CAUSES = new Map([
  ["ENOENT", "there is no such file or folder"],
  ["ENOTDIR", "a part of the path is not a folder"],
  ["EISDIR", "it is a folder"],
  ["EACCES", "permission is denied"],
  ["ENOSPC", "the disk is full"],
  ["EDQUOT", "the disk quota is used up"],
  ["EPERM", "permission is denied"],
  ["ENAMETOOLONG", "the name is too long"],
  ["EROFS", "the file system is read-only"],
]);

function explained<Result>(action: string, path: string, act: () => Result): Result {
  try {
    return act();
  } catch (error) {
    const code = errorCode(error);
    if (!code) throw error;
    throw new InputError(`Cannot ${action} ${path}: ${CAUSES.get(code) ?? code}.`);
  }
}

/** What a message calls an input. */
export function nameOf(path: string): string {
  return path === STANDARD_STREAM ? "standard input" : path;
}

/** A reader of `@minorant/formats`. */
export type Reader<Content> = (bytes: Uint8Array, options: ReadOptions) => Content;

/** Reads a file, or standard input for "-". */
export function readInput<Content>(path: string, reader: Reader<Content>, onWarning = printWarning): Content {
  const name = nameOf(path);
  const bytes = withoutXz(suppliedFiles.get(path) ?? explained("read", name, () => readBytes(path, name)), name);
  try {
    return reader(bytes, { name, onWarning });
  } catch (error) {
    // The fault may lie in a file that goes with this one, as in SMPS.
    if (error instanceof ParseError && error.file === name) error.message += suggestCommand(bytes, name);
    throw error;
  }
}

const SMALL_BYTES = 2 ** 18;

/** Whether the input is a file that is read in a moment. A pipe may be of any length, and so may what bzip2 or xz holds. */
export function isSmall(path: string): boolean {
  if (path === STANDARD_STREAM) return false;
  const supplied = suppliedFiles.get(path);
  if (supplied) return supplied.length <= SMALL_BYTES;
  const stats = explained("read", path, () => statSync(path, APART));
  return stats.isFile() && stats.size <= SMALL_BYTES && !/\.(bz2|xz)$/i.test(path);
}

/** A pipe or a device has no size and may have no end, so the limit is checked while reading. */
function readBytes(path: string, name: string): Uint8Array {
  const descriptor = path === STANDARD_STREAM ? 0 : openSync(path, "r");
  try {
    const size = Number(fstatSync(descriptor, APART).size);
    const chunks: Buffer[] = [];
    for (let total = 0; Math.max(total, size) <= DEFAULT_LIMITS.bytes; ) {
      const chunk = Buffer.allocUnsafe(Math.max(size - total, 2 ** 16));
      const length = readSome(descriptor, chunk);
      if (length === 0) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
      chunks.push(2 * length < chunk.length ? Buffer.from(chunk.subarray(0, length)) : chunk.subarray(0, length));
      total += length;
    }
    throw new LimitError(`${name}: The file has more than ${DEFAULT_LIMITS.bytes} bytes (the limit "bytes").`);
  } finally {
    if (descriptor !== 0) closeSync(descriptor);
  }
}

function readSome(descriptor: number, into: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, into);
    } catch (error) {
      if (errorCode(error) === "EOF") return 0;
      if (errorCode(error) !== "EAGAIN") throw error;
      pauseForPipe();
    }
  }
}

/** Fails before a long run if its result could not be stored, or would replace one of the other files. */
export function requireWritable(path: string, others: readonly string[]): void {
  if (path === "") throw new InputError("The name of an output file is empty.");
  if (path === STANDARD_STREAM) return;
  if (path.endsWith("/") || path.endsWith(sep)) throw new InputError(`Cannot write ${path}: it names a folder.`);
  explained("write", path, () => {
    const target = targetOf(path);
    const existing = statOf(target);
    if (existing?.isDirectory()) throw new InputError(`Cannot write ${path}: it is a folder.`);
    if (existing && !existing.isFile()) return;
    // Only an attempt is sure: permissions say nothing of a name that is too long, or of what root may do.
    replaceFile(target, [], { dryRun: true });
    if (others.some((other) => targetOf(other) === target)) {
      throw new InputError(`Cannot write ${path}: the command already uses that file.`);
    }
  });
}

function statOf(path: string) {
  return statSync(path, { ...APART, throwIfNoEntry: false });
}

/** A link and the file that it points to are one target. */
function targetOf(path: string): string {
  return statOf(path)?.isFile() ? realpathSync(path) : resolve(path);
}

/** Writes beside the target and then renames, so that no reader ever sees half a file. "-" is standard output. */
export function writeOutput(path: string, pieces: Iterable<string | Uint8Array>): void {
  if (path === STANDARD_STREAM) {
    for (const piece of pieces) print(piece);
    return;
  }
  explained("write", path, () => {
    if (statOf(path)?.isFile() !== false) return replaceFile(path, pieces);
    // A device or a pipe cannot be replaced.
    const descriptor = openSync(path, "w");
    try {
      for (const piece of pieces) writeAll(descriptor, piece);
    } finally {
      closeSync(descriptor);
    }
  });
}
