import { InputError } from "@minorant/core";

/** Plain text, or text in quotes. A backslash escapes only a blank or a quote, so that Windows paths need no care. */
const PART = /\\([\s"'])|'([^']*)'|"((?:\\"|[^"])*)"|([^\s"'])/g;
const WORD = new RegExp(`(?:${PART.source})+|["']`, "g");

/** The program and its arguments. Quotes group words, and nothing else has a meaning: no shell ever sees the text. */
export function wordsOf(command: string | readonly string[]): readonly string[] {
  const words = typeof command === "string" ? (command.match(WORD) ?? []).map(unquote) : command;
  if (!Array.isArray(words) || !words.every((word) => typeof word === "string" && !word.includes("\0"))) {
    throw new InputError("The command must be a line of text, or a list of its words.");
  }
  if (!words[0]) throw new InputError("The command is empty.");
  return words;
}

function unquote(word: string): string {
  if (word === '"' || word === "'") throw new InputError(`The command has a quote ${word} that is never closed.`);
  return word.replace(
    PART,
    (_, escaped?: string, single?: string, double?: string, plain?: string) =>
      escaped ?? single ?? double?.replaceAll('\\"', '"') ?? plain ?? "",
  );
}
