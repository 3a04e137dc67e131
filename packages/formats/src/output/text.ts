import { LimitError } from "@minorant/core";

/** The longest string of V8, which has the lowest limit among the engines. */
const LONGEST_STRING = 2 ** 29 - 24;

/** The pieces as one text, each followed by `ending`. */
export function joinText(pieces: Iterable<string>, ending = "\n"): string {
  const all: string[] = [];
  let length = 0;
  for (const piece of pieces) {
    length += piece.length + ending.length;
    if (length > LONGEST_STRING) throw new LimitError(`The text would have more than ${LONGEST_STRING} characters.`);
    all.push(piece);
  }
  all.push("");
  return all.join(ending);
}
