import { DimensionError, InputError, NumericalError } from "@minorant/core";
import { DenseMatrix, SparseMatrix } from "@minorant/matrix";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  conjugateGradient,
  jacobiPreconditioner,
  lowRankPreconditioner,
  matrixOperator,
  minres,
  psqmr,
} from "../src/index.js";
import { column, entrywise, lowerOnly, product, Samples } from "./dense/support.js";

function residualOf(a: DenseMatrix, x: Float64Array, b: Float64Array): number {
  return Math.hypot(...product(a, column(x)).data.map((entry, i) => entry - b[i])) / Math.hypot(...b);
}

const diagonalOf = (a: DenseMatrix) => a.diagonal().clone().data;
const secondDifference = (n: number) => DenseMatrix.fromFunction(n, n, (i, j) => [2, -1][Math.abs(i - j)] ?? 0);
const ones = (n: number) => new Float64Array(n).fill(1);

describe.each(Object.entries({ conjugateGradient, minres, psqmr }))("%s", (_, solve) => {
  it("solves definite systems at any scale, from any start", () => {
    const property = fc.property(
      fc.integer({ min: 1, max: 30 }),
      fc.constantFrom(1, 1e-170, 1e170),
      fc.nat(),
      (n, scale, seed) => {
        const samples = new Samples(seed);
        const a = samples.definite(n);
        const [b, start] = [samples.normalVector(n), samples.normalVector(n)].map((x) =>
          x.map((entry) => scale * entry),
        );
        const before = [b.slice(), start.slice()];
        const preconditioner = seed % 2 ? jacobiPreconditioner(diagonalOf(a)) : undefined;
        const result = solve(matrixOperator(lowerOnly(a)), b, { start, preconditioner });
        expect(result.status).toBe("converged");
        expect(residualOf(a, result.solution, b)).toBeLessThan(1.01e-10);
        expect(result.iterations).toBeLessThanOrEqual(2 * n);
        expect([b, start]).toEqual(before);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it("takes one iteration for each distinct eigenvalue", () => {
    const a = SparseMatrix.fromDiagonal(Array.from({ length: 90 }, (_, i) => 1 + (i % 3)));
    expect(solve(matrixOperator(a), ones(90))).toMatchObject({ status: "converged", iterations: 3 });
  });

  it("gains from a low-rank preconditioner", () => {
    const samples = new Samples(2);
    const d = samples.scales(80, 6);
    const v = entrywise(samples.normalMatrix(80, 5), (value) => 10 * value);
    const a = entrywise(
      product(v, v.transpose()),
      (value, i, j) => value + (i === j ? d[i] * samples.uniform(1, 1.2) : 0),
    );
    const plain = solve(matrixOperator(a), ones(80), { tolerance: 1e-8 });
    const helped = solve(matrixOperator(a), ones(80), { tolerance: 1e-8, preconditioner: lowRankPreconditioner(d, v) });
    expect(residualOf(a, helped.solution, ones(80))).toBeLessThan(1e-8);
    expect(helped.iterations).toBeLessThanOrEqual(Math.min(10, plain.iterations / 5));
  });

  it("reports the true residual when it is stopped, and claims no more than rounding allows", () => {
    const a = secondDifference(60);
    const b = new Samples(3).normalVector(60);
    const limited = solve(matrixOperator(a), b, { maxIterations: 7 });
    expect(limited).toMatchObject({ status: "iteration_limit", iterations: 7 });
    expect(limited.residual).toBeCloseTo(residualOf(a, limited.solution, b), 12);
    const stopped = solve(matrixOperator(a), b, { onProgress: ({ iterations }) => iterations === 7 && "stop" });
    expect(stopped).toEqual({ ...limited, status: "interrupted" });
    const strict = solve(matrixOperator(a), b, { tolerance: 1e-18, maxIterations: 1e4 });
    expect(strict.status).toBe("stalled");
    expect(strict.residual).toBeLessThan(1e-12);
  });

  it("returns zero for a zero right-hand side, and refuses bad input", () => {
    const operator = matrixOperator(secondDifference(3));
    expect(solve(operator, new Float64Array(3), { start: ones(3) }).solution).toEqual(new Float64Array(3));
    expect(() => solve(operator, ones(4))).toThrow(DimensionError);
    expect(() => solve(operator, ones(3).fill(Number.NaN))).toThrow(InputError);
    expect(() => solve(operator, ones(3), { tolerance: -1 })).toThrow(InputError);
    expect(() => solve({ order: 3, apply: (_, into) => into.fill(Number.NaN) }, ones(3))).toThrow(NumericalError);
  });
});

describe("indefinite systems", () => {
  const samples = new Samples(4);
  const signs = new Float64Array(40).map((_, i) => (i % 3 ? 1 : -1) * samples.uniform(20, 900));
  const a = entrywise(samples.symmetric(40), (value, i, j) => (i === j ? signs[i] : value));
  const b = samples.normalVector(40);
  const signedInverse = matrixOperator(SparseMatrix.fromDiagonal(signs.map((entry) => 1 / entry)));

  it("are solved by minres and psqmr, and recognised by conjugate gradients", () => {
    for (const solve of [minres, psqmr]) {
      const { solution } = solve(matrixOperator(a), b, { preconditioner: jacobiPreconditioner(signs) });
      expect(residualOf(a, solution, b)).toBeLessThan(1e-10);
    }
    expect(conjugateGradient(matrixOperator(a), b).status).toBe("indefinite");
  });

  it("take an indefinite preconditioner only in psqmr", () => {
    const result = psqmr(matrixOperator(a), b, { preconditioner: signedInverse });
    expect(residualOf(a, result.solution, b)).toBeLessThan(1e-10);
    expect(result.iterations).toBeLessThanOrEqual(12);
    expect(minres(matrixOperator(a), b, { preconditioner: signedInverse }).status).toBe("indefinite");
  });

  it("give minres and psqmr the same iterates without a preconditioner", () => {
    const [first, second] = [minres, psqmr].map((solve) => solve(matrixOperator(a), b, { maxIterations: 6 }).solution);
    expect(Math.hypot(...first.map((entry, i) => entry - second[i]))).toBeLessThan(1e-12);
  });

  it("include a saddle point whose first direction has no curvature", () => {
    const saddle = DenseMatrix.fromRows([
      [2, 0, 1],
      [0, 3, 1],
      [1, 1, 0],
    ]);
    const target = Float64Array.of(0, 0, 1);
    for (const solve of [minres, psqmr])
      expect(residualOf(saddle, solve(matrixOperator(saddle), target).solution, target)).toBeLessThan(1e-10);
  });

  it("end at the least-squares residual when they are inconsistent", () => {
    const result = minres(matrixOperator(DenseMatrix.fromDiagonal([2, -1, 3, 0])), ones(4));
    expect(result.status).toBe("stalled");
    expect(result.residual).toBeCloseTo(0.5, 10);
  });
});
