import { decodeText } from "../input/decode.js";
import type { Scanner } from "../input/scanner.js";
import type { TableBuilder } from "./table-builder.js";

const CLOSERS = new Map([
  ["[", "]"],
  ["{", "}"],
  ["(", ")"],
]);

const SIZE = String.raw`(?:(?:\d+\.?\d*|\.\d+)(?:[ed][+-]?\d+)?|inf(?:inity)?|nan)`;
const END = String.raw`(?=[\s,;|)\]}#%"]|$)`;
const PAIR = new RegExp(String.raw`^\([ \t]*([+-]?${SIZE})[ \t]*,[ \t]*([+-]?${SIZE})[ \t]*\)`, "i");
/** "1 - 2i" is one entry and "1 -2i" is two, as in MATLAB. NumPy, which writes j, pads one entry as "1. -2.j". */
const JOINT = String.raw`(?:[ \t]*[+-][ \t]+|[ \t]*\+|-|[ \t]+-(?=${SIZE}j))`;
const SUM = new RegExp(String.raw`^(\()?([+-]?${SIZE})(${JOINT}${SIZE}?)\*?[ij]${END}`, "i");
const IMAGINARY = new RegExp(String.raw`^([+-]?${SIZE}?)\*?[ij]${END}`, "i");
const REAL = new RegExp(`^[+-]?${SIZE}${END}`, "i");

/** Room for two numbers with all their digits, and padding. */
const LONGEST_ENTRY = 100;

/** Reads rows that end at brackets, at semicolons inside brackets, or at line ends. Without `imaginary`, entries are real. */
export function parseBracketed(scanner: Scanner, real: TableBuilder, imaginary?: TableBuilder): void {
  const open: string[] = [];
  const endRow = () => [real.endRow(), imaginary?.endRow()];
  let separator = "";
  let afterEntry = false;
  while (scanner.position < scanner.bytes.length) {
    if (scanner.atLineEnd()) {
      // Inside the brackets of one row, a line end only wraps it.
      if (open.length < 2) endRow();
      scanner.skipLine();
      afterEntry &&= open.length > 0;
      continue;
    }
    const entry = readEntry(scanner, imaginary !== undefined);
    if (entry) {
      real.add(entry[0]);
      imaginary?.add(entry[1]);
      afterEntry = true;
      continue;
    }
    const character = String.fromCharCode(scanner.peek());
    const closer = CLOSERS.get(character);
    if (closer) {
      if (open.push(closer) > 2) scanner.fail("A table has at most two levels of brackets.");
      endRow();
    } else if (character === open.at(-1)) {
      open.pop();
      endRow();
    } else if (character === ";" && open.length > 0) endRow();
    else if (",;|".includes(character) && afterEntry) {
      separator ||= character;
      if (character !== separator && open.length === 0)
        scanner.fail(`Both "${separator}" and "${character}" separate entries.`);
    } else if (real.isEmpty && open.length === 0 && /[a-z]/i.test(character)) {
      real.skipHeading(scanner.position);
      scanner.skipLine();
      continue;
    } else if (character !== '"') scanner.expected("a number");
    if (character !== '"') afterEntry = !closer && !",;|".includes(character);
    scanner.position++;
  }
  if (open.length > 0) scanner.fail(`The file is cut short: it ends before "${open.at(-1)}".`);
  endRow();
}

/** Passes an entry and returns its two parts, if one starts here. */
function readEntry(scanner: Scanner, isComplex: boolean): [number, number] | undefined {
  const { bytes, position } = scanner;
  const text = decodeText(bytes, position, Math.min(position + LONGEST_ENTRY, bytes.length));
  const pair = PAIR.exec(text);
  const sum = SUM.exec(text);
  const pure = IMAGINARY.exec(text);
  const [match, real, imaginary] = pair ?? (sum ? [sum[0], sum[2], sum[3]] : pure ? [pure[0], "0", pure[1]] : []);
  if (match && !isComplex) scanner.fail("The table has a complex entry. Read it with readComplexTable.");
  const taken = match ?? REAL.exec(text)?.[0];
  if (!taken || taken.length === LONGEST_ENTRY || (sum?.[1] && text[taken.length] !== ")")) return undefined;
  scanner.position += taken.length + (sum?.[1] ? 1 : 0);
  return [toNumber(real ?? taken), toNumber(imaginary ?? "0")];
}

/** A sign alone is the factor of i. */
function toNumber(text: string): number {
  const plain = text
    .replace(/\s/g, "")
    .replace(/d/i, "e")
    .replace(/inf(inity)?/i, "Infinity");
  return Number(/^[+-]?$/.test(plain) ? `${plain}1` : plain);
}
