import type { ConicProblem } from "@minorant/problem";
import { printable } from "./input/errors.js";
import type { Scanner } from "./input/scanner.js";

// A name that a format cannot hold travels in a comment at the top of the file, which other programs skip:
// `* variable KEY "name"`. The key is the name that stands in for it, or its number where the format has no names.

const NAME_COMMENT = /^. (?:problem|(variable|row) (\S+)) (".*")$/;

export function nameComment(mark: string, subject: string, name: string): string {
  return `${mark} ${subject} ${printable(JSON.stringify(name))}`;
}

/** The comments for a format without names. `rowNames` has one name for each row that the reader will find. */
export function* numberedNameComments(mark: string, problem: ConicProblem, rowNames: readonly string[] = []) {
  if (problem.name) yield nameComment(mark, "problem", problem.name);
  for (const [k, name] of problem.variableNames?.entries() ?? []) yield nameComment(mark, `variable ${k + 1}`, name);
  for (const [k, name] of rowNames.entries()) yield nameComment(mark, `row ${k + 1}`, name);
}

/** The problem with the names that the file's first comments give. */
export function withCommentNames(scanner: Scanner, mark: string, problem: ConicProblem): ConicProblem {
  const found = {
    problem: new Map<string, string>(),
    variable: new Map<string, string>(),
    row: new Map<string, string>(),
  };
  for (scanner.restart(mark); scanner.position < scanner.bytes.length && scanner.atLineEnd(); ) {
    const [, kind = "problem", key = "", literal] = NAME_COMMENT.exec(scanner.restOfLine()) ?? [];
    const name = literal && parseLiteral(literal);
    if (name !== undefined) found[kind as keyof typeof found].set(key, name);
  }
  const { variableNames, costs, rows } = problem;
  return {
    ...problem,
    ...(found.problem.size > 0 && { name: found.problem.get("") }),
    ...(found.variable.size > 0 && { variableNames: restore(found.variable, variableNames, costs.length) }),
    ...(found.row.size > 0 && { rows: { ...rows, names: restore(found.row, rows.names, rows.lower.length) } }),
  };
}

function restore(found: Map<string, string>, names: readonly string[] | undefined, length: number): string[] {
  return (names ?? Array.from({ length }, (_, k) => `${k + 1}`)).map((key) => found.get(key) ?? key);
}

function parseLiteral(literal: string): string | undefined {
  try {
    return JSON.parse(literal);
  } catch {
    return undefined;
  }
}
