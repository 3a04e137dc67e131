import { analyzeSparse, cholesky, SparseCholesky } from "@minorant/linalg";
import { DenseMatrix, Random, SparseBuilder, type SparseMatrix } from "@minorant/matrix";
import { type Benchmark, sizesFrom } from "../benchmark.js";
import { formatSeconds, printTable } from "../table.js";
import { fastest, timed } from "../timing.js";

/** A factor beyond this takes too long for a benchmark. */
const MAX_FLOPS = 2e11;
const DENSE_ORDER = 1000;

/** The Laplacian plus the identity. `neighborsOf` lists each edge at one of its ends. */
function laplacian(nodes: number, neighborsOf: (node: number) => number[]): SparseMatrix {
  const builder = new SparseBuilder();
  for (let i = 0; i < nodes; i++) {
    builder.add(i, i, 1);
    for (const j of neighborsOf(i)) {
      builder.add(Math.max(i, j), Math.min(i, j), -1);
      builder.add(i, i, 1);
      builder.add(j, j, 1);
    }
  }
  return builder.build(nodes, nodes);
}

function torus(nodes: number, dimension: number): SparseMatrix {
  const side = Math.round(nodes ** (1 / dimension));
  const strides = Array.from({ length: dimension }, (_, axis) => side ** axis);
  return laplacian(side ** dimension, (i) =>
    strides.map((stride) => i + (Math.floor(i / stride) % side === side - 1 ? 1 - side : 1) * stride),
  );
}

function measure(name: string, matrix: SparseMatrix) {
  return (["minimumDegree", "auto"] as const).map((ordering) => {
    const { result: analysis, seconds } = timed(() => analyzeSparse(matrix, { ordering, maxFlops: MAX_FLOPS }));
    const row = [name, matrix.rows, ordering, formatSeconds(seconds)];
    if (!analysis) return [...row, "over budget"];
    const factor = new SparseCholesky(analysis);
    const factoring = fastest(() => factor.factorize(matrix.values));
    const b = new Float64Array(matrix.rows).fill(1);
    const solving = fastest(() => factor.solve(b), 0.05);
    return [
      ...row,
      analysis.entries,
      formatSeconds(factoring),
      analysis.flops / factoring / 1e9,
      formatSeconds(solving),
    ];
  });
}

export const sparse: Benchmark = {
  name: "sparse",
  summary: "Sparse orderings and Cholesky factors, beside the dense factorisation's rate. Arguments: numbers of nodes",
  run(args) {
    const dense = DenseMatrix.fromFunction(DENSE_ORDER, DENSE_ORDER, (i, j) => 1 + Math.min(i, j));
    const rate = DENSE_ORDER ** 3 / 3 / fastest(() => cholesky(dense)) / 1e9;
    const random = new Random(1);
    const rows = sizesFrom(args, [8000, 64000]).flatMap((nodes) => [
      ...measure("2D torus", torus(nodes, 2)),
      ...measure("3D torus", torus(nodes, 3)),
      ...measure(
        "random",
        laplacian(nodes, () => [0, 1, 2].map(() => random.integer(nodes))),
      ),
    ]);
    printTable(
      `Sparse Cholesky. The dense one runs at ${rate.toFixed(1)} GFLOP/s at order ${DENSE_ORDER}`,
      ["Graph", "Nodes", "Ordering", "Analyse", "Entries of L", "Factorise", "GFLOP/s", "Solve"],
      rows,
    );
  },
};
