import { decodeText } from "../input/decode.js";
import type { Scanner } from "../input/scanner.js";

/** Enough of each end of the file to get past its comments. */
const SAMPLED_BYTES = 4096;
const COMMENTS = /\/\*.*?\*\/|\/\/[^\n]*/gs;

/** lp_solve has another format with the extension .lp. It opens with `max:` or a comment of C, and ends with ";". */
export function refuseLpSolve(scanner: Scanner): void {
  const { bytes } = scanner;
  const opening = decodeText(bytes, 0, Math.min(bytes.length, SAMPLED_BYTES));
  const ending = decodeText(bytes, Math.max(0, bytes.length - SAMPLED_BYTES), bytes.length);
  const opensSo = /^\s*(\/[*/]|(min|max)[a-z]*\s*:)/i.test(opening);
  if (!opensSo || !ending.replace(COMMENTS, "").trimEnd().endsWith(";")) return;
  const advice = 'Convert it first, as with "lp_solve -parse model.lp -wfmps model.mps".';
  scanner.fail(`The file is in lp_solve's own LP format, and only that of CPLEX is read. ${advice}`, 0);
}
