import { DimensionError, InputError } from "@minorant/core";
import { addVector, vectorDot } from "@minorant/linalg";
import { DenseMatrix } from "@minorant/matrix";
import { type MatrixLike, type Numbers, readMatrix, readNumbers } from "@minorant/modifications";
import type { Metric, ModelBlock } from "@minorant/qp";
import type {
  Center,
  Cut,
  CuttingModel,
  Evaluation,
  ModelChange,
  PreparedChange,
  StructuredFunction,
} from "../interfaces.js";
import { metricTimes } from "../proximal/metric.js";
import { rootOf } from "../terms/quadratic-part.js";
import { PolyhedralModel } from "./polyhedral.js";

/** Q is the sum of Diag(diagonal) and a symmetric matrix. Either may be absent. */
export interface QuadraticForm {
  readonly diagonal?: Numbers;
  readonly matrix?: MatrixLike;
}

/** An eigenvalue may be negative by this share of the largest, as rounding leaves those of a singular matrix. */
const ROUNDING = 1e-12;

/** The function is its tangent at the centre plus step'Q·step/2, and the subproblem takes the latter into its metric. */
class QuadraticModel implements CuttingModel<never, never, undefined> {
  private last: Cut<never> | undefined;
  private tangent: { readonly center: Center; readonly block: ModelBlock } | undefined;

  constructor(private q: Metric) {}

  query(): undefined {}

  receive(point: Float64Array): Evaluation<never> {
    const { value, subgradient } = valueAndGradient(this.q, point);
    this.last = { offset: -value, subgradient, magnitude: 3 * value };
    return { value, cut: this.last };
  }

  blocks(center: Center): ModelBlock[] {
    if (this.tangent?.center !== center) {
      const { value, subgradient } = valueAndGradient(this.q, center.point);
      this.tangent = { center, block: { columns: [subgradient], values: [value], trace: 1 } };
    }
    return [this.tangent.block];
  }

  quadraticPart(): Metric {
    return this.q;
  }

  aggregate(): Cut<never> | undefined {
    return this.last;
  }

  /** The model is complete from the start, so there is nothing to take in or to forget. */
  update(): void {}

  setMultipliers(): void {}

  reset(): void {}

  clearAggregates(): void {}

  /** Q has zeros for the appended arguments. */
  prepareChange({ arguments: change }: ModelChange<never>): PreparedChange {
    const follow = (old: Float64Array) => Float64Array.from(change.apply(old, new Float64Array(change.appendedCount)));
    const q = { diagonal: this.q.diagonal && follow(this.q.diagonal), factor: this.q.factor?.map(follow) };
    const commit = () => {
      this.q = q;
      this.last = this.tangent = undefined;
    };
    return { keepsValues: false, commit };
  }
}

function valueAndGradient(q: Metric, z: Float64Array): { value: number; subgradient: Float64Array } {
  const subgradient = metricTimes({ diagonal: q.diagonal }, z);
  for (const v of q.factor ?? []) addVector(vectorDot(v, z), v, subgradient);
  return { value: vectorDot(subgradient, z) / 2, subgradient };
}

function readForm({ diagonal: entries, matrix }: QuadraticForm, dimension: number): Metric {
  if (entries === undefined && matrix === undefined) throw new InputError("A quadratic needs a diagonal or a matrix.");
  const diagonal = readNumbers("The quadratic's diagonal", entries, dimension, 0);
  if (diagonal.some((entry) => entry < 0)) throw new InputError("The quadratic's diagonal must not be negative.");
  if (matrix === undefined) return { diagonal };
  const given = readMatrix("The quadratic's matrix", matrix, dimension).toDense();
  if (given.rows !== dimension) throw new DimensionError(`The quadratic's matrix must have ${dimension} rows.`);
  const symmetric = DenseMatrix.fromFunction(dimension, dimension, (i, j) => (given.get(i, j) + given.get(j, i)) / 2);
  const { factor, least, largest } = rootOf(symmetric);
  if (least >= -ROUNDING * largest) return { diagonal, factor };
  throw new InputError(`The quadratic is not convex: its matrix has the eigenvalue ${least}.`);
}

/**
 * z ↦ z'Qz/2 for a positive semidefinite Q, with an exact model. `{ diagonal: λ }` is the regulariser λ‖z‖²/2.
 * As a penalty it is modelled by cuts.
 */
export function convexQuadratic(form: QuadraticForm): StructuredFunction<never> {
  return {
    createModel(context) {
      const q = readForm(form ?? {}, context.dimension);
      if (!context.isPenalty) return new QuadraticModel(q);
      return new PolyhedralModel<never>({ evaluate: (z) => valueAndGradient(q, z) }, context);
    },
  };
}
