import { LINE_FEED } from "../input/decode.js";
import { ParseError } from "../input/errors.js";
import { tryReading } from "../input/readings.js";
import type { Scanner } from "../input/scanner.js";

/** A matrix, a block, a row, a column and a value. */
const SPARSE_FIELDS = 5;

/**
 * Reads the matrices of an SDPA file, which start at the scanner's position. The dense format holds exactly one number
 * for each of the `places`. Without braces nothing else marks it, so it is taken where the sparse reading fails.
 */
export function readEitherLayout<Result>(
  scanner: Scanner,
  places: number,
  sparse: () => Result,
  dense: () => Result,
): Result {
  const start = scanner.position;
  if (opensWithBrace(scanner) && survey(scanner, start).numbers === places) return dense();
  const result = tryReading(scanner, sparse);
  if (!(result instanceof ParseError)) return result;
  const { numbers, lines, sparseLines } = survey(scanner, start);
  if (numbers !== places) {
    if (sparseLines > 0 || lines < 2) throw result;
    const reason = `No line is an entry of the sparse format, and the dense one needs ${places} numbers, not ${numbers}.`;
    scanner.fail(reason);
  }
  if (sparseLines < lines) return dense();
  const matrices = tryReading(scanner, dense);
  if (matrices instanceof ParseError) throw result;
  scanner.warn(`The matrices are read as dense, because the sparse reading fails. ${result.reason}`, start);
  return matrices;
}

function opensWithBrace(scanner: Scanner): boolean {
  const { position, bytes } = scanner;
  scanner.more();
  return bytes.subarray(position, scanner.position).includes("{".charCodeAt(0));
}

/** Counts the numbers up to the first other word, their lines, and the lines that could be sparse entries. */
function survey(scanner: Scanner, start: number) {
  let [numbers, lines, sparseLines] = [0, 0, 0];
  for (scanner.position = start; scanner.more(); ) {
    const before = numbers;
    while (scanner.peek() !== LINE_FEED && !Number.isNaN(scanner.tryNumber())) numbers++;
    lines++;
    if (numbers - before === SPARSE_FIELDS) sparseLines++;
    if (!scanner.atLineEnd()) break;
  }
  return { numbers, lines, sparseLines };
}
