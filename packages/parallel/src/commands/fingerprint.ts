import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { basename } from "node:path";
import { fingerprintOf } from "../fingerprint.js";
import { isFile } from "../oracles/sources.js";
import type { Statement } from "./statement.js";

/**
 * Tells commands apart by their problem and their code, wherever it lies. The start does not count. The code is taken
 * to be the program and its first operand, which for an interpreter is the script. Other files count by their names.
 */
export async function commandFingerprint(words: readonly string[], statement: Statement): Promise<string> {
  const { variables, functions, fingerprint } = statement;
  const operand = words.findIndex((word, k) => k > 0 && !word.startsWith("-"));
  const identify = (word: string, k: number) => {
    if (!namesFile(word)) return word;
    return k === 0 || k === operand ? digestOf(word) : basename(word);
  };
  const code = fingerprint ?? (await Promise.all(words.map(identify)));
  return fingerprintOf({ ...variables, start: undefined, functions, code });
}

/** A word may be anything, such as a whole script, which is too long for a path. */
function namesFile(word: string): boolean {
  try {
    return isFile(word);
  } catch {
    return false;
  }
}

/** A program may be run by those who cannot read it. */
async function digestOf(path: string): Promise<string> {
  const hash = createHash("sha256");
  try {
    for await (const chunk of createReadStream(path)) hash.update(chunk);
    return hash.digest("hex");
  } catch {
    return basename(path);
  }
}
