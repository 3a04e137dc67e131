import { InputError } from "@minorant/core";
import * as linalg from "@minorant/linalg";
import { type DenseMatrix, Random, toMlMatrix } from "@minorant/matrix";
import * as ml from "ml-matrix";
import { type Benchmark, sizesFrom } from "../benchmark.js";
import { formatRatio, formatSeconds, printTable } from "../table.js";
import { fastest } from "../timing.js";

/** Two general matrices, a positive definite one, and its Cholesky factor. */
type Inputs<Matrix> = Record<"a" | "b" | "definite" | "lower", Matrix>;

/** What ml-matrix is timed on. Where it lacks an operation, its nearest equivalent stands in. */
const PEERS = {
  multiply: ({ a, b }) => a.mmul(b),
  cholesky: ({ definite }) => new ml.CholeskyDecomposition(definite),
  lu: ({ a }) => new ml.LuDecomposition(a),
  qr: ({ a }) => new ml.QrDecomposition(a),
  solve: ({ lower, b }) => ml.solve(lower, b),
  inverse: ({ a }) => ml.inverse(a),
  symmetricEigen: ({ definite }) => new ml.EigenvalueDecomposition(definite, { assumeSymmetric: true }),
  eigen: ({ a }) => new ml.EigenvalueDecomposition(a),
} satisfies Record<string, (inputs: Inputs<ml.Matrix>) => unknown>;

interface Operation {
  readonly run: (inputs: Inputs<DenseMatrix>) => unknown;
  readonly peer: keyof typeof PEERS;
  /** The textbook count of floating-point operations, over n³, where there is one. */
  readonly cubes?: number;
}

const OPERATIONS: Record<string, Operation> = {
  multiply: { run: ({ a, b }) => linalg.multiply(a, b), peer: "multiply", cubes: 2 },
  rankUpdate: { run: ({ a }) => linalg.rankUpdate(a), peer: "multiply", cubes: 1 },
  solveTriangular: { run: ({ lower, b }) => linalg.solveTriangular(lower, b), peer: "solve", cubes: 1 },
  cholesky: { run: ({ definite }) => linalg.cholesky(definite), peer: "cholesky", cubes: 1 / 3 },
  pivotedCholesky: { run: ({ definite }) => linalg.pivotedCholesky(definite), peer: "cholesky", cubes: 1 / 3 },
  ldl: { run: ({ definite }) => linalg.ldl(definite), peer: "cholesky", cubes: 1 / 3 },
  lu: { run: ({ a }) => linalg.lu(a), peer: "lu", cubes: 2 / 3 },
  inverse: { run: ({ a }) => linalg.inverse(a), peer: "inverse", cubes: 2 },
  qr: { run: ({ a }) => linalg.qr(a), peer: "qr", cubes: 4 / 3 },
  pivotedQr: { run: ({ a }) => linalg.pivotedQr(a), peer: "qr", cubes: 4 / 3 },
  symmetricEigen: { run: ({ definite }) => linalg.symmetricEigen(definite), peer: "symmetricEigen" },
  symmetricEigenvalues: { run: ({ definite }) => linalg.symmetricEigenvalues(definite), peer: "symmetricEigen" },
  eigen: { run: ({ a }) => linalg.eigen(a), peer: "eigen" },
};

function compare(order: number, names: readonly string[], alone: boolean): void {
  const random = new Random(order);
  const [a, b] = [random.normalMatrix(order, order), random.normalMatrix(order, order)];
  const definite = linalg.rankUpdate(random.normalMatrix(order, order + 8));
  const { lower } = linalg.cholesky(definite);
  const inputs = { a, b, definite, lower };
  const peerInputs = { a: toMlMatrix(a), b: toMlMatrix(b), definite: toMlMatrix(definite), lower: toMlMatrix(lower) };
  const peerSeconds: Partial<Record<keyof typeof PEERS, number>> = {};
  const rows = names.map((name) => {
    const { run, peer, cubes } = OPERATIONS[name];
    const seconds = fastest(() => run(inputs));
    const row = [name, formatSeconds(seconds), cubes ? (cubes * order ** 3) / seconds / 1e9 : ""];
    if (alone) return row;
    peerSeconds[peer] ??= fastest(() => PEERS[peer](peerInputs));
    return [...row, peer, formatSeconds(peerSeconds[peer]), formatRatio(peerSeconds[peer] / seconds)];
  });
  const header = ["Operation", "Minorant", "GFLOP/s", ...(alone ? [] : ["Beside", "ml-matrix", "Speed-up"])];
  printTable(`Dense matrices of order ${order}`, header, rows);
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
