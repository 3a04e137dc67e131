import type { ConicProblem } from "@minorant/problem";
import { LINE_FEED } from "../input/decode.js";
import { ParseError, quote } from "../input/errors.js";
import { Fields } from "../input/fields.js";
import type { ReadOptions, Source } from "../input/options.js";
import { BLANK, Scanner } from "../input/scanner.js";
import { withCommentNames } from "../name-comments.js";
import { MpsSections } from "./sections.js";

/** The first column of each field of the fixed format, from 0, and the end of the last. */
const FIXED_COLUMNS = [1, 4, 14, 24, 39, 49, 61];
const DOLLAR = 36;

const KEYWORDS =
  /^(NAME|OBJSEN[SC]E?|OBJNAME|ROWS|LAZYCONS|COLUMNS|RHS|RANGES|BOUNDS|QUADOBJ|QMATRIX|QSECTION|QCMATRIX|ENDATA)$/;
const TAKES_ARGUMENT = /^(OBJ|QSECTION|QCMATRIX)/;
const UNSUPPORTED = /^(SOS|SETS|INDICATORS|CSECTION|GENCONS|PWLOBJ|USERCUTS)$/;

/** Reads MPS and QPS, free or fixed. Names may hold spaces in the fixed format. */
export function readMps(source: Source, options?: ReadOptions): ConicProblem {
  return parseMps(new Scanner(source, options));
}

/** A fixed file is also a free one unless its names hold spaces, and then the free reading fails. */
export function parseMps(scanner: Scanner): ConicProblem {
  let furthest: ParseError | undefined;
  for (const fixed of [false, true]) {
    try {
      return parseLayout(scanner, fixed);
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
      if (!furthest || (error.line ?? 0) > (furthest.line ?? 0)) furthest = error;
    }
  }
  throw furthest;
}

function parseLayout(scanner: Scanner, fixed: boolean): ConicProblem {
  scanner.restart("*");
  const fields = new Fields(scanner);
  const sections = new MpsSections(scanner, fields);
  let readLine: (() => void) | undefined;
  for (; scanner.position < scanner.bytes.length; scanner.skipLine()) {
    const start = scanner.position;
    if (scanner.atLineEnd()) continue;
    fields.splitWords();
    const keyword = keywordOf(fields, start, !readLine);
    if (keyword === "ENDATA") return withCommentNames(scanner, "*", sections.finish());
    if (keyword) readLine = sections.open(keyword);
    else if (readLine) {
      if (fixed) splitFixed(fields, start);
      dropComment(fields);
      readLine();
    } else if (scanner.bytes[start] !== "#".charCodeAt(0)) fields.expected(0, "NAME or ROWS");
  }
  return scanner.fail("The file is cut short: it ends before ENDATA.");
}

/** Data may start in the first column and a heading may be indented, so a heading is known by its shape. */
function keywordOf(fields: Fields, lineStart: number, isFirst: boolean): string | undefined {
  const inFirstColumn = fields.starts[0] === lineStart;
  if (!isFirst && ((fields.count > 1 && !inFirstColumn) || fields.length(0) < 3)) return undefined;
  const word = fields.text(0).toUpperCase();
  if (UNSUPPORTED.test(word) && (fields.count === 1 || word === "CSECTION")) {
    fields.scanner.fail(`The section ${word} is not supported.`);
  }
  if (KEYWORDS.test(word) && (fields.count === 1 || isFirst || TAKES_ARGUMENT.test(word))) return word;
  if (word === "NAME" && fields.count === 2 && Number.isNaN(fields.tryNumber(1))) return word;
  if (fields.count === 1 && inFirstColumn && !/^(MIN|MAX)/.test(word) && word[0] !== "#") {
    fields.scanner.fail(`Expected the name of a section, but found ${quote(fields.text(0))}.`);
  }
  return undefined;
}

/** Blank fields are left out, which gives the shapes of the free format. */
function splitFixed(fields: Fields, lineStart: number): void {
  const { bytes, classes, position: lineEnd } = fields.scanner;
  fields.count = 0;
  for (let field = 0; field + 1 < FIXED_COLUMNS.length; field++) {
    let start = lineStart + FIXED_COLUMNS[field];
    let end = Math.min(lineStart + FIXED_COLUMNS[field + 1], lineEnd);
    if (start < end && classes[bytes[start - 1]] !== BLANK && bytes[start - 1] !== LINE_FEED) {
      fields.scanner.fail("A field lies outside the columns of the fixed format.");
    }
    // The last number may run past its field.
    if (field + 2 === FIXED_COLUMNS.length) while (end < lineEnd && classes[bytes[end]] !== BLANK) end++;
    while (start < end && classes[bytes[start]] === BLANK) start++;
    while (start < end && classes[bytes[end - 1]] === BLANK) end--;
    if (start < end) fields.add(start, end);
  }
}

/** A dollar sign on its own starts a comment. */
function dropComment(fields: Fields): void {
  for (let field = 2; field < fields.count; field++) {
    if (fields.scanner.bytes[fields.starts[field]] === DOLLAR && fields.length(field) === 1) fields.count = field;
  }
}
