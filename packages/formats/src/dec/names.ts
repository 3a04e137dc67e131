import type { ConicProblem } from "@minorant/problem";

export const KEYWORD =
  /^(PRESOLVED|NBLOCKS|CONSDEFAULTMASTER|BLOCK(CONSS?|VARS?)?|MASTER(CONSS?|VARS?)|STATICVARS?|LINKINGVARS?)$/i;

/**
 * The names by which a `.dec` file knows a problem's parts. The constraints are numbered through: rows, then cones,
 * then matrix inequalities. One that has no usable name of its own is `row:1`, `cone:1` or `semidefinite:1`.
 */
export class DecNames {
  readonly constraintNames: readonly string[];
  readonly variableNames: readonly string[];
  readonly constraints: ReadonlyMap<string, number>;
  readonly variables: ReadonlyMap<string, number>;

  constructor(private readonly problem: ConicProblem) {
    const { rows, conic, semidefinite, costs, variableNames } = problem;
    this.constraintNames = [
      ...usableNames("row", rows.lower.length, rows.names),
      ...usableNames("cone", conic.cones.length),
      ...usableNames("semidefinite", semidefinite.length),
    ];
    this.variableNames = usableNames("variable", costs.length, variableNames);
    this.constraints = new Map(this.constraintNames.map((name, index) => [name, index]));
    this.variables = new Map(this.variableNames.map((name, index) => [name, index]));
  }

  /** Constraints by their kind, each with its index in its own list. */
  split(constraints: readonly number[]): Record<"rows" | "cones" | "semidefinite", number[]> {
    const firstCone = this.problem.rows.lower.length;
    const firstInequality = firstCone + this.problem.conic.cones.length;
    const between = (start: number, end: number) =>
      constraints.filter((k) => k >= start && k < end).map((k) => k - start);
    return {
      rows: between(0, firstCone),
      cones: between(firstCone, firstInequality),
      semidefinite: between(firstInequality, Infinity),
    };
  }
}

function usableNames(kind: string, length: number, names?: readonly string[]): string[] {
  const seen = new Set<string>();
  return Array.from({ length }, (_, index) => {
    const name = names?.[index] ?? "";
    const isKeyword = KEYWORD.test(name) && name === name.toUpperCase();
    const fitsLine = /^[^\s\\\p{Cc}](?:\P{Cc}*\S)?$/u.test(name);
    const isNew = seen.size < seen.add(name).size;
    const isStandIn = /^(row|cone|semidefinite|variable):\d+$/.test(name);
    return fitsLine && isNew && !isKeyword && !isStandIn ? name : `${kind}:${index + 1}`;
  });
}
