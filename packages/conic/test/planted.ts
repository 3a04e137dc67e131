import {
  ExponentialCone,
  projectOntoPowerCone,
  RotatedSecondOrderCone,
  SecondOrderCone,
  SemidefiniteCone,
} from "@minorant/cones";
import { addScaled, dot, multiply, multiplyTransposed, rankUpdate } from "@minorant/linalg";
import { DenseMatrix, type Random, smat, svecLength } from "@minorant/matrix";
import { type ConeSpec, type ConicProblem, createProblem } from "@minorant/problem";

export const KINDS = [
  "zero",
  "nonnegative",
  "secondOrder",
  "rotatedSecondOrder",
  "exponential",
  "dualExponential",
  "power",
  "dualPower",
  "semidefinite",
  "rows",
] as const;
export type Kind = (typeof KINDS)[number];

/** One constraint, `matrix`·x + `offset` in a cone. Rows are the nonnegative cone, written with bounds. */
interface Part {
  readonly spec:
    | ConeSpec
    | { kind: "semidefinite"; dimension: number; order: number }
    | { kind: "rows"; dimension: number };
  matrix: DenseMatrix;
  offset: Float64Array;
}

const gaussian = (random: Random, length: number) => Float64Array.from({ length }, () => random.normal());

function randomSpec(random: Random, kind: Kind): Part["spec"] {
  const dimension = 2 + random.integer(4);
  if (kind === "semidefinite") return { kind, order: dimension - 1, dimension: svecLength(dimension - 1) };
  if (kind === "exponential" || kind === "dualExponential") return { kind, dimension: 3 };
  if (kind !== "power" && kind !== "dualPower") return { kind, dimension };
  const weights = Array.from({ length: 1 + random.integer(4) }, () => 1 + random.integer(4));
  const sum = weights.reduce((total, weight) => total + weight);
  return { kind, dimension: weights.length + random.integer(3), exponents: weights.map((weight) => weight / sum) };
}

function project(spec: Part["spec"], v: Float64Array): Float64Array {
  const into = new Float64Array(v.length);
  if (spec.kind === "nonnegative" || spec.kind === "rows") return v.map((entry) => Math.max(entry, 0));
  if (spec.kind === "power" || spec.kind === "dualPower") {
    return projectOntoPowerCone(spec.exponents, v, { dual: spec.kind === "dualPower" });
  }
  if (spec.kind === "secondOrder") new SecondOrderCone(v.length).project(v, into);
  if (spec.kind === "rotatedSecondOrder") new RotatedSecondOrderCone(v.length).project(v, into);
  if (spec.kind === "semidefinite") new SemidefiniteCone(spec.order).project(v, into);
  if (spec.kind === "exponential" || spec.kind === "dualExponential") {
    new ExponentialCone(0, { dual: spec.kind === "dualExponential" }).project(v, into);
  }
  return into;
}

/** s in the cone and z in its dual with s'z = 0, by Moreau's decomposition. */
function complementaryPair(random: Random, spec: Part["spec"]): { s: Float64Array; z: Float64Array } {
  const v = gaussian(random, spec.dimension);
  const s = project(spec, v);
  return { s, z: s.map((entry, i) => entry - v[i]) };
}

/** Sums of many random members lie well inside the cone and its dual. */
function interiorPair(random: Random, spec: Part["spec"]): { s: Float64Array; z: Float64Array } {
  const sums = { s: new Float64Array(spec.dimension), z: new Float64Array(spec.dimension) };
  for (let k = 0; k < 30; k++) {
    const { s, z } = complementaryPair(random, spec);
    addScaled(0.1, s, sums.s);
    addScaled(0.1, z, sums.z);
  }
  return sums;
}

function randomParts(random: Random, kinds: readonly Kind[], dimension: number): Part[] {
  return kinds.map((kind) => {
    const spec = randomSpec(random, kind);
    const matrix = DenseMatrix.fromFunction(spec.dimension, dimension, () =>
      random.uniform() < 0.7 ? random.normal() : 0,
    );
    return { spec, matrix, offset: gaussian(random, spec.dimension) };
  });
}

/** Changes the matrix by rank one, so that it maps x to `image`. */
function mapTo(matrix: DenseMatrix, x: Float64Array, image: Float64Array): DenseMatrix {
  const miss = addScaled(-1, multiply(matrix, x), image.slice());
  return DenseMatrix.fromFunction(matrix.rows, matrix.columns, (i, j) => {
    const entry = matrix.get(i, j) + (miss[i] * x[j]) / dot(x, x);
    // What is left of a zero would be data too, and could change the answer.
    return Math.abs(entry) < 1e-13 ? 0 : entry;
  });
}

function assemble(parts: readonly Part[], rest: Parameters<typeof createProblem>[0]): ConicProblem {
  const conic = parts.filter(({ spec }) => spec.kind !== "rows" && spec.kind !== "semidefinite");
  const rows = parts.filter(({ spec }) => spec.kind === "rows");
  return createProblem({
    ...rest,
    rows: {
      matrix: rows.flatMap(({ matrix }) => matrix.toRows()),
      lower: rows.flatMap(({ offset }) => Array.from(offset, (value) => -value)),
      upper: rows.flatMap(({ offset }) =>
        Array.from(offset, (value, i) => (i === 1 && rest.upper ? 50 - value : Infinity)),
      ),
    },
    conic: {
      matrix: conic.flatMap(({ matrix }) => matrix.toRows()),
      offset: conic.flatMap(({ offset }) => [...offset]),
      cones: conic.map(({ spec }) => spec as ConeSpec),
    },
    semidefinite: parts
      .filter(({ spec }) => spec.kind === "semidefinite")
      .map(({ matrix, offset }) => ({
        constant: smat(offset.map((value) => -value)),
        matrices: Array.from({ length: matrix.columns }, (_, j) => smat(matrix.column(j).data)),
      })),
  });
}

/** A problem built around a point and multipliers that meet the optimality conditions. Some variables are on bounds or fixed. */
export function plantedOptimum(random: Random, kinds: readonly Kind[]): { problem: ConicProblem; optimum: number } {
  const dimension = 6 + random.integer(5) + 3 * kinds.length;
  const x = gaussian(random, dimension);
  const inward = gaussian(random, dimension).map((entry, j) => (j < 3 ? [1, -1, 0][j] * Math.abs(entry) : entry));
  const parts = randomParts(random, kinds, dimension);
  const costs = gaussian(random, dimension).map((entry, j) => (j < 3 ? [1, -1, entry][j] * Math.abs(entry) : 0));
  for (const part of parts) {
    const { s, z } = complementaryPair(random, part.spec);
    // A direction into the interior of every cone is Slater's condition.
    part.matrix = mapTo(part.matrix, inward, interiorPair(random, part.spec).s);
    part.offset = addScaled(-1, multiply(part.matrix, x), s);
    addScaled(1, multiplyTransposed(part.matrix, z), costs);
  }
  const hessian = rankUpdate(DenseMatrix.fromFunction(dimension, 2 * random.integer(2), () => random.normal()));
  addScaled(-1, multiply(hessian, x), costs);
  const sign = random.integer(2) ? 1 : -1;
  const problem = assemble(parts, {
    sense: sign > 0 ? "minimize" : "maximize",
    costs: costs.map((cost) => sign * cost),
    offset: 3,
    quadratic: new DenseMatrix(
      dimension,
      dimension,
      hessian.data.map((entry) => sign * entry),
    ),
    lower: x.map((value, j) => (j === 0 || j === 2 ? value : j === 3 ? value - 2 : -Infinity)),
    upper: x.map((value, j) => (j === 1 || j === 2 ? value : j === 3 ? value + 1 : Infinity)),
  });
  return { problem, optimum: 3 + sign * (dot(costs, x) + dot(x, multiply(hessian, x)) / 2) };
}

/** A problem built around multipliers z with A'z = 0 and offset'z < 0. */
export function plantedInfeasibility(random: Random, kinds: readonly Kind[]): ConicProblem {
  const dimension = 2 + random.integer(6);
  const parts = randomParts(random, kinds, dimension);
  const left = new Float64Array(dimension);
  let value = 1;
  parts.forEach((part, k) => {
    const { z } = interiorPair(random, part.spec);
    if (k === parts.length - 1) {
      part.matrix = mapTo(part.matrix.transpose(), z, left).transpose().clone();
      addScaled(-(value + dot(part.offset, z)) / dot(z, z), z, part.offset);
    }
    addScaled(-1, multiplyTransposed(part.matrix, z), left);
    value += dot(part.offset, z);
  });
  return assemble(parts, { costs: gaussian(random, dimension) });
}

/** A problem built around a feasible point and a direction into the cones along which the cost falls. */
export function plantedRay(random: Random, kinds: readonly Kind[]): ConicProblem {
  const dimension = 3 + random.integer(6);
  const [x, ray, costs] = [0, 1, 2].map(() => gaussian(random, dimension));
  const parts = randomParts(random, kinds, dimension);
  for (const part of parts) {
    part.matrix = mapTo(part.matrix, ray, interiorPair(random, part.spec).s);
    part.offset = addScaled(-1, multiply(part.matrix, x), interiorPair(random, part.spec).s);
  }
  return assemble(parts, { costs: addScaled(-(1 + dot(costs, ray)) / dot(ray, ray), ray, costs) });
}
