import {
  cholesky,
  ldl,
  multiply,
  qr,
  rankUpdate,
  solveTriangular,
  symmetricEigen,
  symmetricEigenvalues,
} from "@minorant/linalg";
import { type DenseMatrix, InputError, Random } from "@minorant/matrix";
import * as ml from "ml-matrix";
import { type Benchmark, sizesFrom } from "../benchmark.js";
import { formatRatio, formatSeconds, printTable } from "../table.js";
import { fastest } from "../timing.js";

/** Two general matrices, a positive definite one, and its Cholesky factor. */
type Inputs<Matrix> = Record<"a" | "b" | "definite" | "lower", Matrix>;

interface Operation {
  /** The textbook count of floating-point operations, over n³, where there is one. */
  readonly cubes?: number;
  ours(inputs: Inputs<DenseMatrix>): unknown;
  /** The same in ml-matrix, or its nearest equivalent. */
  peer(inputs: Inputs<ml.Matrix>): unknown;
}

const OPERATIONS: Record<string, Operation> = {
  multiply: { cubes: 2, ours: ({ a, b }) => multiply(a, b), peer: ({ a, b }) => a.mmul(b) },
  rankUpdate: { cubes: 1, ours: ({ a }) => rankUpdate(a), peer: ({ a }) => a.mmul(a.transpose()) },
  cholesky: {
    cubes: 1 / 3,
    ours: ({ definite }) => cholesky(definite),
    peer: ({ definite }) => new ml.CholeskyDecomposition(definite),
  },
  solveTriangular: {
    cubes: 1,
    ours: ({ lower, b }) => solveTriangular(lower, b),
    peer: ({ lower, b }) => ml.solve(lower, b),
  },
  ldl: {
    cubes: 1 / 3,
    ours: ({ definite }) => ldl(definite),
    peer: ({ definite }) => new ml.LuDecomposition(definite),
  },
  qr: { cubes: 4 / 3, ours: ({ a }) => qr(a), peer: ({ a }) => new ml.QrDecomposition(a) },
  symmetricEigen: {
    ours: ({ definite }) => symmetricEigen(definite),
    peer: ({ definite }) => new ml.EigenvalueDecomposition(definite, { assumeSymmetric: true }),
  },
  symmetricEigenvalues: {
    cubes: 4 / 3,
    ours: ({ definite }) => symmetricEigenvalues(definite),
    peer: ({ definite }) => new ml.EigenvalueDecomposition(definite, { assumeSymmetric: true }),
  },
};

function compare(order: number, names: readonly string[], alone: boolean): void {
  const random = new Random(order);
  const [a, b] = [random.normalMatrix(order, order), random.normalMatrix(order, order)];
  const definite = rankUpdate(random.normalMatrix(order, order + 8));
  const inputs = { a, b, definite, lower: cholesky(definite).lower };
  const convert = (matrix: DenseMatrix) => new ml.Matrix(matrix.toRows());
  const peerInputs = { a: convert(a), b: convert(b), definite: convert(definite), lower: convert(inputs.lower) };
  const rows = names.map((name) => {
    const { cubes, ours, peer } = OPERATIONS[name];
    const seconds = fastest(() => ours(inputs));
    const row = [name, formatSeconds(seconds), cubes ? (cubes * order ** 3) / seconds / 1e9 : ""];
    if (alone) return row;
    const peerSeconds = fastest(() => peer(peerInputs));
    return [...row, formatSeconds(peerSeconds), formatRatio(peerSeconds / seconds)];
  });
  printTable(
    `Dense matrices of order ${order}`,
    ["Operation", "Minorant", "GFLOP/s", ...(alone ? [] : ["ml-matrix", "Speed-up"])],
    rows,
  );
}

export const kernels: Benchmark = {
  name: "kernels",
  summary: "Dense linear algebra beside ml-matrix. Arguments: orders, names of operations, --alone",
  quick: ["64", "512", "multiply", "cholesky", "symmetricEigen"],
  run(args) {
    const names = args.filter((arg) => /^[a-z]/i.test(arg));
    const unknown = names.find((name) => !Object.hasOwn(OPERATIONS, name));
    if (unknown)
      throw new InputError(`There is no operation "${unknown}". Choose from ${Object.keys(OPERATIONS).join(", ")}.`);
    const orders = sizesFrom(
      args.filter((arg) => arg !== "--alone" && !names.includes(arg)),
      [64, 512, 2000],
    );
    for (const order of orders)
      compare(order, names.length > 0 ? names : Object.keys(OPERATIONS), args.includes("--alone"));
  },
};
