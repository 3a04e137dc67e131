import { BundleSolver, boxSupport, type FunctionHandle } from "@minorant/bundle";
import { addScaled, dot } from "@minorant/linalg";
import { type DenseMatrix, type Random, SparseBuilder, type SparseMatrix } from "@minorant/matrix";
import { type CoefficientMatrix, type MatrixBlock, maxEigenvalue, type PrimalMatrix } from "@minorant/spectral";
import type { Lagrangian, QuadraticBlock } from "./lagrangian.js";
import type { QuadraticProgram } from "./program.js";

/** For independent entries, the largest eigenvalue is about twice the length of a row. */
const ROW_LENGTHS = 2;

/**
 * The dual function in a bundle solver. A block of order n adds n·λmax of its form, or n·max(λmax, 0) if ‖z‖² may be
 * below n. The linear variables add the support function of their box; an infinite side of it constrains the multipliers.
 */
export class QuadraticDual {
  readonly solver: BundleSolver;
  private readonly handles: FunctionHandle<readonly PrimalMatrix[], never>[];
  /** The linear variables, by their place among those, that have two finite bounds and those that have not. */
  private readonly boxed: number[] = [];
  private readonly open: number[] = [];
  private readonly box: FunctionHandle<Float64Array, never> | undefined;

  constructor(
    private readonly program: QuadraticProgram,
    private readonly lagrangian: Lagrangian,
    { seed, start = firstMultipliers(lagrangian) }: { readonly seed: number; readonly start?: Float64Array },
  ) {
    const { blocks, linear, lower } = lagrangian;
    const dimension = lower.length;
    const side = (bounds: Float64Array, places: number[]) =>
      Float64Array.from(places, (k) => bounds[linear.variables[k]]);
    for (const [k, j] of linear.variables.entries())
      (Number.isFinite(program.upper[j] - program.lower[j]) ? this.boxed : this.open).push(k);
    const openSlopes = pickRows(linear.matrix, this.open);
    const openCosts = Float64Array.from(this.open, (k) => linear.costs[k]);
    const rests = Float64Array.from(this.open, (k) => this.restOf(linear.variables[k]));
    const costs = lagrangian.costs.slice();
    openSlopes.forEach((value, row, i) => {
      costs[i] += rests[row] * value;
    });
    const rows = {
      matrix: openSlopes,
      lower: side(program.lower, this.open).map((bound, row) => (bound === -Infinity ? -openCosts[row] : -Infinity)),
      upper: side(program.upper, this.open).map((bound, row) => (bound === Infinity ? -openCosts[row] : Infinity)),
    };
    // A single block sees all the multipliers, so that its curvature can serve as the metric.
    const isAlone = blocks.length === 1;
    const functions = blocks.map((block) => maxEigenvalue([formOf(block, isAlone)], { seed }));
    const offset = lagrangian.offset + dot(rests, openCosts);
    this.solver = new BundleSolver({
      dimension,
      lower,
      costs,
      offset,
      start,
      ...(this.open.length > 0 && { rows }),
      ...(isAlone ? functions[0].solverSettings() : { weightRule: functions[0]?.solverSettings().weightRule }),
    });
    this.handles = blocks.map(({ slack, isOnSphere, multipliers }, b) => {
      const transform = isAlone ? undefined : { indices: multipliers };
      return this.solver.addFunction(functions[b], {
        factor: slack.order,
        task: isOnSphere ? "objective" : "constantPenalty",
        transform,
      });
    });
    if (this.boxed.length === 0) return;
    const transform = { matrix: pickRows(linear.matrix, this.boxed), offset: this.boxed.map((k) => linear.costs[k]) };
    this.box = this.solver.addFunction(
      boxSupport({ lower: side(program.lower, this.boxed), upper: side(program.upper, this.boxed) }),
      { transform },
    );
  }

  /** The centre, and the Ritz value of each block there. */
  center(): { point: Float64Array; eigenvalues: number[] } {
    return { point: this.solver.report().center, eigenvalues: this.handles.map((handle) => handle.centerValue || 0) };
  }

  /**
   * Draws points from the recovered primal. In a block, z is normal with the primal's moments, and turned so that z₀ is
   * positive. Without a source of randomness it is their mean. The points may lie outside the box.
   */
  sampler(): (random?: Random) => Float64Array {
    const { blocks, linear, middle, radius } = this.lagrangian;
    const base = middle.slice();
    const inBox = this.box?.approximatePrimal();
    for (const [row, k] of this.boxed.entries()) base[linear.variables[k]] = inBox?.[row] ?? 0;
    const { rowMultipliers } = this.solver.report();
    for (const [row, k] of this.open.entries())
      base[linear.variables[k]] = this.restOf(linear.variables[k]) - (rowMultipliers?.[row] ?? 0);
    const factors = this.factors();
    return (random) => {
      const x = base.slice();
      factors.forEach((factor, b) => {
        const z = new Float64Array(blocks[b].slack.order);
        for (let c = 0; factor && c < factor.columns; c++)
          addScaled(random?.normal() ?? factor.get(0, c), factor.column(c).data, z);
        for (const [k, j] of blocks[b].variables.entries()) x[j] += radius[j] * (z[k + 1] / z[0] || 0);
      });
      return x;
    };
  }

  /** The Gram part of each block's primal. */
  factors(): (DenseMatrix | undefined)[] {
    return this.handles.map((handle) => {
      const [primal] = handle.approximatePrimal() ?? [];
      return primal?.kind === "gramSparse" ? primal.factor : undefined;
    });
  }

  /** The finite bound of a variable that has at most one, or 0. */
  private restOf(variable: number): number {
    return [this.program.lower[variable], this.program.upper[variable]].find(Number.isFinite) ?? 0;
  }
}

/** The block's form, over its own multipliers or over all. */
function formOf({ slack, multipliers }: QuadraticBlock, overAll: boolean): MatrixBlock {
  const blank = () => ({
    kind: "sparse" as const,
    rows: [] as number[],
    columns: [] as number[],
    values: [] as number[],
  });
  const [constant, matrices] = [blank(), multipliers.map(blank)];
  slack.variables.forEach((variable, k) => {
    const matrix = matrices[variable] ?? constant;
    matrix.rows.push(slack.rows[k]);
    matrix.columns.push(slack.columns[k]);
    matrix.values.push(variable < 0 ? slack.values[k] : -slack.values[k]);
  });
  const coefficients = new Map<number, CoefficientMatrix>(
    matrices.map((matrix, k) => [overAll ? multipliers[k] : k, matrix]),
  );
  return { order: slack.order, constant, coefficients };
}

/** Each square's multiplier starts at the objective's diagonal entry plus the length of the rest of its row. */
function firstMultipliers({ blocks, lower }: Lagrangian): Float64Array {
  const [diagonal, squares] = [new Float64Array(lower.length), new Float64Array(lower.length)];
  for (const { slack, multipliers } of blocks) {
    slack.values.forEach((value, k) => {
      const [i, j] = [multipliers[slack.rows[k]], multipliers[slack.columns[k]]];
      if (slack.variables[k] >= 0) return;
      if (i === j) diagonal[i] = value;
      else for (const end of [i, j]) squares[end] += value * value;
    });
  }
  return diagonal.map((entry, i) => entry + ROW_LENGTHS * Math.sqrt(squares[i]));
}

function pickRows(matrix: SparseMatrix, rows: readonly number[]): SparseMatrix {
  const places = new Map(rows.map((row, place) => [row, place]));
  const builder = new SparseBuilder();
  matrix.forEach((value, row, column) => {
    const place = places.get(row);
    if (place !== undefined) builder.add(place, column, value);
  });
  return builder.build(rows.length, matrix.columns);
}
