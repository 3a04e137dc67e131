import { mkdtempSync, rmSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { basename, join } from "node:path";
import { InputError } from "@minorant/core";
import { STANDARD_STREAM, writeOutput } from "./files.js";

/** A file that could not be written where it was asked for. */
class UnwrittenError extends InputError {
  constructor(
    cause: InputError,
    /** Where it is instead, if anywhere. */
    readonly savedAs?: string,
  ) {
    super(savedAs ? `${cause.message} It is saved as ${savedAs} instead.` : cause.message, { cause });
  }
}

/**
 * Writes a result of a run, which a full disk or a lost folder must not cost. Returns the failure, if there is one.
 * `content` is called for each attempt.
 */
export function writeOrRescue(path: string, content: () => Iterable<string>): UnwrittenError | undefined {
  try {
    writeOutput(path, content());
    return undefined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return new UnwrittenError(error, rescue(path === STANDARD_STREAM ? "output" : basename(path), content));
  }
}

/** These places are often on different disks. A new folder is the user's alone, and replaces nothing. */
function rescue(name: string, content: () => Iterable<string>): string | undefined {
  for (const place of [tmpdir, homedir, () => process.cwd()]) {
    let folder: string | undefined;
    try {
      folder = mkdtempSync(join(place(), "minorant-"));
      writeOutput(join(folder, name), content());
      return join(folder, name);
    } catch {
      if (folder) rmSync(folder, { recursive: true, force: true });
    }
  }
  return undefined;
}
