import type { ConicProblem } from "@minorant/problem";
import { toBound } from "../draft.js";

/** One side of a row or of a variable, for the formats that have no ranges and no bounds. */
export interface Side {
  readonly name: string;
  /** How a'x compares with `value`. */
  readonly relation: ">" | "<" | "=" | "free";
  readonly value: number;
  readonly variables: ArrayLike<number>;
  readonly coefficients: ArrayLike<number>;
}

/** The sides of the rows, and then those of the variables whose bounds the format cannot state itself. */
export function sidesOf(
  { rows, lower, upper, variableNames }: ConicProblem,
  needsSides: (variable: number) => boolean,
): Side[] {
  const sides: Side[] = [];
  const add = (name: string, least: number, most: number, terms: Pick<Side, "variables" | "coefficients">) => {
    const [hasLower, hasUpper] = [toBound(least) > -Infinity, toBound(most) < Infinity];
    if (least === most) sides.push({ name, relation: "=", value: least, ...terms });
    else if (!hasLower && !hasUpper) sides.push({ name, relation: "free", value: 0, ...terms });
    else {
      if (hasLower) sides.push({ name, relation: ">", value: least, ...terms });
      if (hasUpper) sides.push({ name: hasLower ? `${name}.upper` : name, relation: "<", value: most, ...terms });
    }
  };
  const { columnStarts, rowIndices, values } = rows.matrix.transpose();
  rows.lower.forEach((least, i) => {
    const range = [columnStarts[i], columnStarts[i + 1]];
    const terms = { variables: rowIndices.subarray(...range), coefficients: values.subarray(...range) };
    add(rows.names?.[i] ?? `c${i + 1}`, least, rows.upper[i], terms);
  });
  lower.forEach((least, j) => {
    if (!needsSides(j)) return;
    add(`${variableNames?.[j] ?? `x${j + 1}`}.bound`, least, upper[j], { variables: [j], coefficients: [1] });
  });
  return sides;
}
