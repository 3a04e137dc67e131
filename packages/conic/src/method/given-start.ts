import { InputError } from "@minorant/core";
import { multiply, multiplyTransposed } from "@minorant/linalg";
import type { ConicProblem, Duals, Solution } from "@minorant/problem";
import type { StandardForm } from "../form/standard-form.js";
import { blockEntry, type Point } from "../reductions/reduction.js";
import { addProduct, type Vectors, vectors } from "../vectors.js";

/** Checks the sizes of a start, and fills what it leaves open or not finite with zeros. */
export function completeStart(problem: ConicProblem, { x, duals }: Pick<Solution, "x" | "duals">): Point | undefined {
  if (!x && !duals) return undefined;
  const filled = (name: string, values: ArrayLike<number> | undefined, length: number) => {
    if (!values) return new Float64Array(length);
    requireCount(name, values.length, length);
    return Float64Array.from(values, (value) => (Number.isFinite(value) ? value : 0));
  };
  if (duals) requireCount("duals.semidefinite", duals.semidefinite.length, problem.semidefinite.length);
  const semidefinite = problem.semidefinite.map(({ order }, b) => {
    const block = duals?.semidefinite[b] ?? { kind: "factor" as const, order, rank: 0, values: new Float64Array(0) };
    const columns = block.kind === "dense" ? order : block.rank;
    requireCount(`duals.semidefinite[${b}].values`, block.values.length, order * columns);
    return { ...block, order };
  });
  return {
    x: filled("x", x, problem.costs.length),
    duals: {
      bounds: filled("duals.bounds", duals?.bounds, problem.costs.length),
      rows: filled("duals.rows", duals?.rows, problem.rows.lower.length),
      conic: filled("duals.conic", duals?.conic, problem.conic.offset.length),
      quadratic: duals?.quadratic,
      semidefinite,
    },
  };
}

function requireCount(name: string, count: number, expected: number): void {
  if (count !== expected)
    throw new InputError(`The start has ${count} entries in ${name}, but the problem needs ${expected}.`);
}

/** The inverse of `StandardForm.pointOf`, with s = b − Ax. Neither s nor z need lie in its cone. */
export function scaleStart(form: StandardForm, point: Point): Vectors {
  const { scales, constants, layout, matrix } = form;
  const { x, s, z } = vectors(matrix.columns, constants.length);
  for (let j = 0; j < point.x.length; j++) x[j] = point.x[j] / (scales.columns[j] * scales.primal);
  s.set(constants);
  addProduct(-1, matrix, x, s);
  // The variable that was added for a range takes the value that its equation asks for.
  for (let j = point.x.length; j < x.length; j++) {
    const k = matrix.columnStarts[j];
    if (matrix.rowIndices[k] < layout.equalities) x[j] = s[matrix.rowIndices[k]] / matrix.values[k];
  }
  s.set(constants);
  addProduct(-1, matrix, x, s);
  addProduct(-1, form.blockMatrix, x, s);

  z.set(rowMultipliers(form, point.duals));
  form.blocks.forEach(({ start, order }, b) => {
    for (let j = 0, at = start; j < order; j++) {
      for (let i = j; i < order; i++)
        z[at++] = (i === j ? 1 : Math.SQRT2) * blockEntry(point.duals.semidefinite[b], i, j);
    }
  });
  for (let i = 0; i < z.length; i++) z[i] /= scales.rows[i] * scales.dual;
  return { x, s, z };
}

/** The map from sources to rows is orthogonal but for two-sided bounds, of which the wrong side comes out negative. */
function rowMultipliers({ layout: { map, added } }: StandardForm, { rows, conic, bounds }: Duals): Float64Array {
  const sources = new Float64Array(map.columns);
  sources.set(rows);
  sources.set(conic, rows.length);
  sources.set(bounds, rows.length + conic.length);
  // The bounds of an added variable balance its other rows.
  const loads = multiplyTransposed(map, multiply(map, sources));
  for (let j = map.columns - added; j < map.columns; j++) sources[j] = -loads[j];
  return multiply(map, sources);
}
