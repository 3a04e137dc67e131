import type { ReadOptions, Source } from "../input/options.js";
import { Scanner } from "../input/scanner.js";

/** A scanner for a file that is one stream of numbers, in which line ends mean nothing. */
export function scanNumbers(source: Source, options?: ReadOptions): Scanner {
  const scanner = new Scanner(source, options);
  scanner.restart("#%", ",;");
  return scanner;
}

/** `what` is singular, as in "cost". */
export function readNumbers(scanner: Scanner, count: number, what: string): Float64Array {
  const numbers = new Float64Array(scanner.claim(count, "numbers", "entries"));
  const [last, one] = [`the last ${what}`, `a ${what}`];
  for (let k = 0; k < count; k++) numbers[k] = scanner.seek(last).number(one);
  return numbers;
}
