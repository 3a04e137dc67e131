import type { ConicProblem } from "@minorant/problem";
import { LINE_FEED } from "../input/decode.js";
import { quote } from "../input/errors.js";
import { Fields } from "../input/fields.js";
import type { ReadOptions, Source } from "../input/options.js";
import { firstReading } from "../input/readings.js";
import { BLANK, Scanner } from "../input/scanner.js";
import { withCommentNames } from "../name-comments.js";
import { MpsLine, STAR } from "./line.js";
import { MpsSections } from "./sections.js";

/** The first column of each field of the fixed format, from 0, and the end of the last. */
const FIXED_COLUMNS = [1, 4, 14, 24, 39, 49, 61];
const DOLLAR = 36;

const KEYWORDS = new Set([
  ...["NAME", "OBJSENSE", "OBJSENCE", "OBJSENS", "OBJSENC", "OBJNAME", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"],
  ...["ROWS", "LAZYCONS", "USERCUTS", "DELAYEDROWS", "MODELCUTS"],
  ...["QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "SOS", "SETS", "INDICATORS"],
]);
const TAKES_ARGUMENT = /^(OBJ|QSECTION|QCMATRIX|CSECTION)/;
const UNSUPPORTED = /^(GENCONS|PWLOBJ|PWLNAM|PWLCON|SCENARIOS)$/;

/** Reads MPS and QPS, free or fixed. Names may hold spaces in the fixed format. */
export function readMps(source: Source, options?: ReadOptions): ConicProblem {
  return parseMps(new Scanner(source, options));
}

/** A fixed file is also a free one unless its names hold spaces, and then the free reading fails. */
export function parseMps(scanner: Scanner): ConicProblem {
  return firstReading(scanner, [() => parseLayout(scanner, false), () => parseLayout(scanner, true)]);
}

function parseLayout(scanner: Scanner, fixed: boolean): ConicProblem {
  scanner.restart("");
  const line = new MpsLine(scanner);
  const sections = new MpsSections(line);
  let readLine: (() => void) | undefined;
  for (; scanner.position < scanner.bytes.length; scanner.skipLine()) {
    line.start = scanner.position;
    line.splitWords();
    if (line.count === 0) continue;
    if (scanner.bytes[line.starts[0]] === STAR) {
      if (!readLine) sections.readOpeningComment();
      else if (isStarredData(line, sections, fixed)) readLine();
      continue;
    }
    const keyword = keywordOf(line, !readLine);
    if (keyword === "ENDATA") {
      if (!continuesAfterEnd(scanner)) return withCommentNames(scanner, "*", sections.finish());
    } else if (keyword) readLine = sections.open(keyword);
    else if (readLine) {
      if (fixed && !splitFixed(line)) scanner.fail("A field lies outside the columns of the fixed format.");
      dropComment(line);
      readLine();
    } else if (scanner.bytes[line.start] !== "#".charCodeAt(0)) line.expected(0, "NAME or ROWS");
  }
  return scanner.fail("The file is cut short: it ends before ENDATA.");
}

/**
 * Only a star in the first column makes a comment, and Xpress has names such as `*RHS*`. People indent their comments
 * too, so an indented line is data if it has the shape of data.
 */
function isStarredData(line: MpsLine, sections: MpsSections, fixed: boolean): boolean {
  const isIndented = line.starts[0] > line.start;
  if (fixed && isIndented && !splitFixed(line)) return false;
  dropComment(line);
  if (line.count === 0 || !sections.fitsSection()) return false;
  const isEnclosed = line.isEnclosedInStars;
  if (isIndented && !isEnclosed) {
    const reason = () => `${quote(line.text(0))} is read as a name. The star of a comment stands in the first column.`;
    line.notices.warnOnce("starred name", reason);
  } else if (!isIndented && isEnclosed) {
    const reason = () => `The line is a comment. If ${quote(line.text(0))} is a name, indent it.`;
    line.notices.warnOnce("starred comment", reason);
  }
  return isIndented;
}

/** Some programs append the quadratic objective as a second file. The scanner is then left before its section. */
function continuesAfterEnd(scanner: Scanner): boolean {
  const { position } = scanner;
  scanner.restart("*");
  scanner.position = position;
  if (!scanner.more()) return false;
  const rest = scanner.position;
  const words = new Fields(scanner);
  const startsWith = (pattern: RegExp) => {
    words.splitWords();
    return words.count > 0 && words.length(0) <= "QCMATRIX".length && pattern.test(words.text(0));
  };
  const beforeSection = startsWith(/^NAME$/i) ? scanner.position : position;
  scanner.position = beforeSection;
  const continues = scanner.more() && startsWith(/^(QUADOBJ|QC?MATRIX|QSECTION)$/i);
  if (!continues) scanner.warn("The text after ENDATA is ignored.", rest);
  scanner.position = continues ? beforeSection : position;
  return continues;
}

/** Data may start in the first column and a heading may be indented, so a heading is known by its shape. */
function keywordOf(line: MpsLine, isFirst: boolean): string | undefined {
  const inFirstColumn = line.starts[0] === line.start;
  if (!isFirst && ((line.count > 1 && !inFirstColumn) || line.length(0) < 3)) return undefined;
  const word = line.text(0).toUpperCase();
  if (UNSUPPORTED.test(word) && line.count === 1) line.scanner.fail(`The section ${word} is not supported.`);
  // A line of a cone or of a set may be a column's name alone.
  if (line.count === 1 && line.findColumn(0) >= 0 && !(inFirstColumn && KEYWORDS.has(word))) return undefined;
  if (KEYWORDS.has(word) && (line.count === 1 || isFirst || TAKES_ARGUMENT.test(word))) return word;
  if (/^(NAME|RHS|RANGES|BOUNDS)$/.test(word) && line.count === 2 && Number.isNaN(line.tryNumber(1))) return word;
  if (line.count === 1 && inFirstColumn && !/^(MIN|MAX)/.test(word) && word[0] !== "#") {
    line.scanner.fail(`Expected the name of a section, but found ${quote(line.text(0))}.`);
  }
  return undefined;
}

/** Blank fields are left out, which gives the shapes of the free format. Returns whether the line keeps the columns. */
function splitFixed(line: MpsLine): boolean {
  const { bytes, classes, position: lineEnd } = line.scanner;
  line.count = 0;
  for (let field = 0; field + 1 < FIXED_COLUMNS.length; field++) {
    let start = line.start + FIXED_COLUMNS[field];
    let end = Math.min(line.start + FIXED_COLUMNS[field + 1], lineEnd);
    if (start < end && classes[bytes[start - 1]] !== BLANK && bytes[start - 1] !== LINE_FEED) return false;
    // The last number may run past its field.
    if (field + 2 === FIXED_COLUMNS.length) while (end < lineEnd && classes[bytes[end]] !== BLANK) end++;
    while (start < end && classes[bytes[start]] === BLANK) start++;
    while (start < end && classes[bytes[end - 1]] === BLANK) end--;
    if (start < end) line.add(start, end);
  }
  return true;
}

/** A dollar sign on its own starts a comment. */
function dropComment(fields: Fields): void {
  for (let field = 2; field < fields.count; field++) {
    if (fields.scanner.bytes[fields.starts[field]] === DOLLAR && fields.length(field) === 1) fields.count = field;
  }
}
