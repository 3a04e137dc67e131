import type { ConicProblem, SemidefiniteBlock } from "@minorant/problem";
import { UnsupportedError } from "../input/errors.js";
import { numberedNameComments } from "../name-comments.js";
import { refuseFeatures, type WriteOptions, withConesAsRows } from "../output/features.js";
import { type Side, sidesOf } from "../output/sides.js";
import { joinText } from "../output/text.js";

/** Writes the sparse SDPA format. Rows and bounds become one last diagonal block, with an entry for each side. */
export function writeSdpa(problem: ConicProblem, options: WriteOptions = {}): string {
  refuseFeatures(problem, "SDPA", [
    "a maximisation",
    "a constant in the objective",
    "a quadratic objective",
    "quadratic constraints",
    "integer variables",
    "nonlinear cones",
    "special ordered sets",
    "indicators",
  ]);
  const { lower, upper, costs, semidefinite } = problem;
  const all = sidesOf(withConesAsRows(problem), (j) => lower[j] > -Infinity || upper[j] < Infinity);
  if (all.some(({ relation }) => relation === "free")) options.onWarning?.("Rows without bounds are left out.");
  const sides = all.flatMap(asInequalities);
  const blocks = sides.length > 0 ? [...semidefinite, diagonalBlock(sides)] : semidefinite;
  if (blocks.length === 0) throw new UnsupportedError("The SDPA format cannot hold a problem without constraints.");
  return joinText([
    ...numberedNameComments("*", problem, problem.rows.names && sides.map(({ name }) => name)),
    `${costs.length}`,
    `${blocks.length}`,
    blocks.map(({ order }, k) => (k < semidefinite.length ? order : -order)).join(" "),
    costs.join(" "),
    ...entryLines(blocks, costs),
  ]);
}

function asInequalities(side: Side): Side[] {
  if (side.relation !== "=") return side.relation === "free" ? [] : [side];
  return [
    { ...side, relation: ">" },
    { ...side, relation: "<", name: `${side.name}.upper` },
  ];
}

function diagonalBlock(sides: readonly Side[]): SemidefiniteBlock {
  const [variables, rows, values]: number[][] = [[], [], []];
  sides.forEach((side, row) => {
    const sign = side.relation === "<" ? -1 : 1;
    for (let k = -1; k < side.variables.length; k++) {
      variables.push(k < 0 ? -1 : side.variables[k]);
      rows.push(row);
      values.push(sign * (k < 0 ? side.value : side.coefficients[k]));
    }
  });
  const places = Int32Array.from(rows);
  return {
    order: sides.length,
    variables: Int32Array.from(variables),
    rows: places,
    columns: places,
    values: Float64Array.from(values),
  };
}

/** Grouped by matrix, as the other solvers expect. */
function entryLines(blocks: readonly SemidefiniteBlock[], costs: Float64Array): string[] {
  const byMatrix = Array.from({ length: costs.length + 1 }, (): string[] => []);
  blocks.forEach(({ variables, rows, columns, values }, block) => {
    values.forEach((value, k) => {
      const matrix = variables[k] + 1;
      if (value !== 0) byMatrix[matrix].push(`${matrix} ${block + 1} ${columns[k] + 1} ${rows[k] + 1} ${value}`);
    });
  });
  // An explicit zero shows that the file is not cut short.
  if (costs.length > 0 && byMatrix[costs.length].length === 0) byMatrix.push([`${costs.length} 1 1 1 0`]);
  return byMatrix.flat();
}
