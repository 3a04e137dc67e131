import { fstatSync, writeSync } from "node:fs";
import type { Fact } from "@minorant/app-common";
import { InputError } from "@minorant/core";
import { printable } from "@minorant/formats";

/** Standard output or standard error. */
type Stream = 1 | 2;

const COLORS = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 } as const;
type Color = keyof typeof COLORS;

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Blocks for a moment, until a pipe that would block is worth another try. */
export function pauseForPipe(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
}

/** Writes all of the text before it returns. A reader that has gone away, as `head` does, is no error. */
export function writeAll(descriptor: number, text: string | Uint8Array): void {
  const bytes = typeof text === "string" ? Buffer.from(text) : text;
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      if (errorCode(error) === "EPIPE") return;
      if (errorCode(error) !== "EAGAIN") throw error;
      pauseForPipe();
    }
  }
}

/** After a failure nothing more is tried, so that the message about it does not fail as well. */
let isOutputBroken = false;

export function print(text: string | Uint8Array): void {
  try {
    if (!isOutputBroken) writeAll(1, text);
  } catch (error) {
    isOutputBroken = true;
    throw new InputError(`Cannot write to standard output (${errorCode(error)}).`);
  }
}

/** A message about bad usage may quote a word of the command line, and that may be the URL of a Redis. */
function withoutPasswords(text: string): string {
  return text.includes("@") ? text.replace(/(rediss?:\/\/)(?!\[\[)[^\s"]*@/gi, "$1") : text;
}

export function printError(text: string): void {
  writeAll(2, withoutPasswords(text));
}

/** One line of JSON. A number that is not finite is `null`, and no character in it can command a terminal. */
export function printJson(value: object): void {
  print(`${withoutPasswords(printable(JSON.stringify(value)))}\n`);
}

export function printWarning(message: string): void {
  printError(`${paint("warning:", "yellow", 2)} ${printable(message)}\n`);
}

/** Loaded on demand, because it brings all of `node:net` with it. */
function isatty(stream: Stream): boolean {
  return (require("node:tty") as typeof import("node:tty")).isatty(stream);
}

/**
 * For every `stat` of what may be a pipe. Node keeps the last ordinary one in a buffer that its module loader reads too,
 * which then takes each folder for a pipe and stops resolving symbolic links. One with `bigint` has another buffer.
 */
export const APART = { bigint: true } as const;

export function isTerminal(stream: Stream): boolean {
  return fstatSync(stream, APART).isCharacterDevice() && isatty(stream) && process.env.TERM !== "dumb";
}

export function hasColor(stream: Stream): boolean {
  return !process.env.NO_COLOR && isTerminal(stream);
}

export function paint(text: string, color: Color, stream: Stream = 1): string {
  return hasColor(stream) ? `\x1b[${COLORS[color]}m${text}\x1b[0m` : text;
}

const WIDEST_LABEL = 32;

/** Prints the facts in two columns. */
export function printFacts(facts: readonly Fact[]): void {
  const labels = facts.map(([label]) => printable(label));
  const width = labels.reduce((widest, { length }) => Math.min(Math.max(widest, length), WIDEST_LABEL), 0);
  print(facts.map(([, value], k) => `  ${paint(labels[k].padEnd(width), "dim")}  ${printable(`${value}`)}\n`).join(""));
}
