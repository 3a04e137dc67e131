import type { ConicProblem } from "@minorant/problem";
import { printable } from "./input/errors.js";
import type { Scanner } from "./input/scanner.js";

// SDPA and CBF have no names. They travel in comments at the top of the file, which other programs skip.

const NAME_COMMENT = /^. (?:problem|(variable|row) (\d+)) (".*")$/;

/** The comments for a problem's names. `rowNames` has one for each row that the file's reader will find. */
export function* nameComments(
  mark: string,
  { name, variableNames = [] }: ConicProblem,
  rowNames: readonly string[] = [],
) {
  const literal = (text: string) => printable(JSON.stringify(text));
  if (name) yield `${mark} problem ${literal(name)}`;
  for (const [k, text] of variableNames.entries()) yield `${mark} variable ${k + 1} ${literal(text)}`;
  for (const [k, text] of rowNames.entries()) yield `${mark} row ${k + 1} ${literal(text)}`;
}

/** The problem with the names in the file's first comments. A list that is not complete is only a comment. */
export function withCommentNames(scanner: Scanner, problem: ConicProblem): ConicProblem {
  const found = { problem: [] as string[], variable: [] as string[], row: [] as string[] };
  for (scanner.position = 0; scanner.position < scanner.bytes.length && scanner.atLineEnd(); ) {
    const [, kind = "problem", place = "1", literal] = NAME_COMMENT.exec(scanner.restOfLine()) ?? [];
    const list = found[kind as keyof typeof found];
    const name = literal && Number(place) === list.length + 1 ? parseLiteral(literal) : undefined;
    if (name !== undefined) list.push(name);
  }
  const isComplete = (list: string[], length: number) => length > 0 && list.length === length;
  return {
    ...(found.problem.length > 0 && { name: found.problem[0] }),
    ...problem,
    ...(isComplete(found.variable, problem.costs.length) && { variableNames: found.variable }),
    ...(isComplete(found.row, problem.rows.lower.length) && { rows: { ...problem.rows, names: found.row } }),
  };
}

function parseLiteral(literal: string): string | undefined {
  try {
    return JSON.parse(literal);
  } catch {
    return undefined;
  }
}
