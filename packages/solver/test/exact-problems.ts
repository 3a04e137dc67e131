// Planted problems in whole numbers, and changes of them that lose no digit, so that the truth is known exactly.
import type { Random } from "@minorant/matrix";
import { type ConeSpec, type ConicProblem, createProblem, type Duals } from "@minorant/problem";

export const range = (length: number) => Array.from({ length }, (_, i) => i);
const dot = (u: readonly number[], v: readonly number[]) => u.reduce((sum, value, i) => sum + value * v[i], 0);

interface Shape {
  readonly cone: ConeSpec | "equation" | "inequality" | "block";
  /** A slack and a multiplier on the boundaries, with s'z = 0. */
  readonly s: readonly number[];
  readonly z: readonly number[];
  /** A slack and a multiplier well inside. */
  readonly inner: readonly number[];
  readonly dualInner: readonly number[];
}

const selfDual = (cone: Shape["cone"], s: number[], z: number[], inner: number[]) => ({
  cone,
  s,
  z,
  inner,
  dualInner: inner,
});
const dualOf = ({ s, z, inner, dualInner }: Shape, cone: ConeSpec) => ({
  cone,
  s: z,
  z: s,
  inner: dualInner,
  dualInner: inner,
});
const exponents = [0.25, 0.75];
const exponential: Shape = {
  cone: { kind: "exponential", dimension: 3 },
  s: [1, 1, 0],
  z: [1, -1, -1],
  inner: [3, 1, 0],
  dualInner: [3, 0, -1],
};
const power = selfDual({ kind: "power", dimension: 3, exponents }, [1, 1, 1], [1, 3, -4], [2, 2, 1]);
/** A block has the entries (0,0), (1,1), (2,2), (1,0), (2,0), (2,1). Its multiplier has those off the diagonal doubled. */
const POSITIONS = [
  [0, 0],
  [1, 1],
  [2, 2],
  [1, 0],
  [2, 0],
  [2, 1],
];

export const SHAPES = {
  equation: { cone: "equation", s: [0], z: [2], inner: [0], dualInner: [-1] },
  inequality: selfDual("inequality", [0, 3], [2, 0], [1, 2]),
  zero: { cone: { kind: "zero", dimension: 1 }, s: [0], z: [-3], inner: [0], dualInner: [1] },
  nonnegative: selfDual({ kind: "nonnegative", dimension: 2 }, [2, 0], [0, 1], [1, 1]),
  secondOrder: selfDual({ kind: "secondOrder", dimension: 3 }, [5, 3, 4], [5, -3, -4], [3, 1, 1]),
  rotatedSecondOrder: selfDual({ kind: "rotatedSecondOrder", dimension: 3 }, [1, 2, 2], [2, 1, -2], [2, 2, 1]),
  exponential,
  dualExponential: dualOf(exponential, { kind: "dualExponential", dimension: 3 }),
  power,
  dualPower: dualOf(power, { kind: "dualPower", dimension: 3, exponents }),
  semidefinite: selfDual("block", [1, 1, 1, 1, 0, 0], [1, 1, 0, -2, 0, 0], [2, 2, 2, 1, 0, 1]),
} satisfies Record<string, Shape>;
export type Kind = keyof typeof SHAPES;

/** `matrix`·x + `offset` lies in the shape's cone, and `z` is its multiplier in the proof. */
interface Part {
  readonly cone: Shape["cone"];
  matrix: number[][];
  offset: number[];
  z: number[];
}

export interface Planted {
  readonly truth: "optimal" | "infeasible" | "unbounded";
  readonly parts: Part[];
  costs: number[];
  offset: number;
  /** The optimal point, or any point for the other truths. */
  x: number[];
}

export function plant(random: Random, truth: Planted["truth"], kinds: readonly Kind[]): Planted {
  const small = () => random.integer(7) - 3;
  const x = range(3 + random.integer(3) + kinds.length).map(small);
  const parts = [...kinds, "equation" as const].map((kind): Part => {
    const { cone, s, z, inner, dualInner }: Shape = SHAPES[kind];
    // The first variable leads into every cone. That is Slater's condition, and the ray of an unbounded problem.
    const matrix = inner.map((entry) => x.map((_, j) => (j === 0 ? entry : small())));
    const slack = truth === "optimal" ? s : inner;
    return {
      cone,
      matrix,
      offset: matrix.map((row, i) => slack[i] - dot(row, x)),
      z: [...(truth === "optimal" ? z : dualInner)],
    };
  });
  const gradient = x.map((_, j) =>
    parts.reduce(
      (sum, { matrix, z }) =>
        sum +
        dot(
          matrix.map((row) => row[j]),
          z,
        ),
      0,
    ),
  );
  if (truth === "unbounded") return { truth, parts, x, offset: 0, costs: x.map((_, j) => (j === 0 ? -1 : small())) };
  if (truth === "infeasible") {
    const value = parts.reduce((sum, { offset, z }) => sum + dot(offset, z), 0);
    parts.push({ cone: "inequality", matrix: [gradient.map((entry) => -entry)], offset: [-value - 1], z: [1] });
  }
  return { truth, parts, x, offset: 0, costs: gradient };
}

/** How far a problem is distorted, each as a number of binary digits. */
export interface Distortion {
  readonly shift: number;
  readonly rows: number;
  readonly columns: number;
  readonly objective: number;
  readonly equations: number;
}

/** Adds multiples of an equation to the other rows, shifts the variables, and scales rows, columns and objective. */
export function distort(random: Random, planted: Planted, digits: Distortion): void {
  const { parts } = planted;
  const factor = (most: number) => 2 ** (random.integer(2 * most + 1) - most);
  const whole = (most: number) => (most === 0 ? 0 : (2 * random.integer(2) - 1) * (1 + random.integer(2 ** most)));
  const equation = parts.findLast(({ cone }) => cone === "equation") as Part;
  for (const part of parts) {
    if (part === equation) continue;
    part.matrix = part.matrix.map((row, i) => {
      const multiple = whole(digits.equations);
      part.offset[i] += multiple * equation.offset[0];
      equation.z[0] -= multiple * part.z[i];
      return row.map((entry, j) => entry + multiple * equation.matrix[0][j]);
    });
  }
  // A product of a shift and a coefficient has to fit into a double.
  const shift = planted.x.map(() => whole(Math.min(digits.shift, 40 - digits.equations)));
  const columns = planted.x.map(() => factor(digits.columns));
  const objective = factor(digits.objective);
  planted.offset = -objective * dot(planted.costs, shift);
  planted.costs = planted.costs.map((cost, j) => objective * cost * columns[j]);
  planted.x = planted.x.map((value, j) => (value + shift[j]) / columns[j]);
  for (const part of parts) {
    const scale = factor(digits.rows);
    part.offset = part.offset.map((value, i) => scale * (value - dot(part.matrix[i], shift)));
    part.matrix = part.matrix.map((row) => row.map((entry, j) => scale * entry * columns[j]));
    part.z = part.z.map((value) => (objective * value) / scale);
  }
}

const isRow = ({ cone }: Part) => cone === "equation" || cone === "inequality";
const isConic = ({ cone }: Part) => typeof cone === "object";
const isBlock = ({ cone }: Part) => cone === "block";

function symmetric(entries: readonly number[], offDiagonal = 1): number[][] {
  const matrix = range(3).map(() => [0, 0, 0]);
  POSITIONS.forEach(([i, j], k) => {
    matrix[i][j] = matrix[j][i] = entries[k] * (i === j ? 1 : offDiagonal);
  });
  return matrix;
}

export function problemOf({ parts, costs, offset }: Planted): ConicProblem {
  const [rows, conic] = [parts.filter(isRow), parts.filter(isConic)];
  return createProblem({
    costs,
    offset,
    rows: {
      matrix: rows.flatMap(({ matrix }) => matrix),
      lower: rows.flatMap((part) => part.offset.map((value) => -value)),
      upper: rows.flatMap((part) => part.offset.map((value) => (part.cone === "equation" ? -value : Infinity))),
    },
    conic: {
      matrix: conic.flatMap(({ matrix }) => matrix),
      offset: conic.flatMap((part) => part.offset),
      cones: conic.map(({ cone }) => cone as ConeSpec),
    },
    semidefinite: parts.filter(isBlock).map((part) => ({
      constant: symmetric(part.offset.map((value) => -value)),
      matrices: costs.map((_, j) => symmetric(part.matrix.map((row) => row[j]))),
    })),
  });
}

export function dualsOf({ parts, costs }: Planted): Duals {
  return {
    bounds: new Float64Array(costs.length),
    rows: Float64Array.from(parts.filter(isRow).flatMap(({ z }) => z)),
    conic: Float64Array.from(parts.filter(isConic).flatMap(({ z }) => z)),
    semidefinite: parts
      .filter(isBlock)
      .map(({ z }) => ({ kind: "dense", order: 3, values: Float64Array.from(symmetric(z, 0.5).flat()) })),
  };
}

/** Doubles of ordinary size are whole numbers after multiplying by 2 to this power. */
const BINARY_PLACES = 400;
const toBigInt = (value: number) => BigInt(Math.round(value * 2 ** BINARY_PLACES));

/** u'v + constant in exact arithmetic, rounded once. */
export function exactSum(u: readonly number[], v: ArrayLike<number>, constant: number): number {
  const sum = u.reduce((total, value, j) => total + toBigInt(value) * toBigInt(v[j]), toBigInt(constant) * toBigInt(1));
  return Number(sum) / 2 ** (2 * BINARY_PLACES);
}
