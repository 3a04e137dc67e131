import type { Work } from "@minorant/core";
import { dot } from "@minorant/linalg";
import type { KktSystem } from "@minorant/qp";
import type { StandardForm } from "../form/standard-form.js";
import type { Vectors } from "../vectors.js";
import type { ConeProduct } from "./cone-product.js";
import type { KktLayout } from "./kkt-layout.js";

/** On equilibrated data, this keeps dependent rows and variables apart, and refinement removes its effect in a step or two. */
const REGULARIZATION = 1e-11;
/** A free variable has nothing else on its diagonal. */
const FREE_REGULARIZATION = 1e-10;

/**
 * Solves (P + M)Δx + A'Δz = bx, AΔx + Δs = bz and Δs + HΔz = −d over the rows that are not semidefinite, where M is
 * the Schur complement of those that are. No H is ever formed, as its small eigenvalues would not survive rounding:
 * a second-order cone's is a multiple of I with two terms of rank one, and a nonsymmetric cone's rows are scaled by R⁻¹.
 */
export class LinearSystem {
  private readonly vector: Float64Array;
  /** H for each nonnegative row. */
  private readonly ratios: Float64Array;
  private readonly columns: number;

  constructor(
    private readonly form: StandardForm,
    private readonly cones: ConeProduct,
    private readonly layout: KktLayout,
    private readonly system: KktSystem,
  ) {
    this.system.entries.set(layout.constants);
    this.vector = new Float64Array(layout.structure.signs.length);
    this.ratios = new Float64Array(form.matrix.rows);
    this.columns = form.costs.length;
    const { regularization } = this.system;
    regularization.fill(REGULARIZATION, 0, this.columns + form.layout.firstBound);
    for (let j = 0; j < this.columns; j++) if (!layout.structure.definite[j]) regularization[j] = FREE_REGULARIZATION;
    for (const variables of layout.structure.blocks) for (const j of variables) regularization[j] = REGULARIZATION;
  }

  /** For the cones' scaling at `point`. */
  *factorize(point: Vectors): Work<boolean> {
    this.fillDiagonal(point);
    this.fillNonsymmetric(this.fillSecondOrder());
    this.system.clearBlocks();
    if (this.cones.semidefinite) yield* this.cones.semidefinite.addSchurComplement(this.system);
    return yield* this.system.factorize();
  }

  solve(bx: Float64Array, bz: Float64Array, d: Float64Array, into: Vectors): void {
    const { vector, ratios, columns: n } = this;
    const { boundVariables, boundCoefficients } = this.layout;
    const { equalities, firstInequality, firstBound } = this.form.layout;
    const { x, s, z } = into;
    vector.set(bx);
    for (let i = 0; i < firstBound; i++) vector[n + i] = bz[i] + d[i];
    vector.fill(0, n + firstBound);
    for (let k = 0, i = firstBound; k < boundVariables.length; k++, i++) {
      vector[boundVariables[k]] += (boundCoefficients[k] * (bz[i] + d[i])) / ratios[i];
    }
    for (const { inverseRoot, start } of this.cones.nonsymmetric) {
      applyTransposed(inverseRoot, vector, n + start, vector, n + start);
    }

    this.system.solve(vector);

    for (let j = 0; j < n; j++) x[j] = vector[j];
    for (let i = 0; i < firstBound; i++) z[i] = vector[n + i];
    s.fill(0, 0, equalities);
    for (let i = firstInequality; i < firstBound; i++) s[i] = -d[i] - ratios[i] * z[i];
    for (let k = 0, i = firstBound; k < boundVariables.length; k++, i++) {
      s[i] = bz[i] - boundCoefficients[k] * x[boundVariables[k]];
      z[i] = -(d[i] + s[i]) / ratios[i];
    }
    if (firstInequality > equalities) this.recoverCurved(d, into);
  }

  private recoverCurved(d: Float64Array, { s, z }: Vectors): void {
    const { vector, columns: n } = this;
    const { entries } = this.system;
    let at = this.layout.constants.length;
    let node = n + this.form.layout.firstBound;
    for (const { start, dimension, eta } of this.cones.secondOrder) {
      for (let i = start; i < start + dimension; i++, at += 2) {
        s[i] = entries[at] * vector[node] + entries[at + 1] * vector[node + 1] - eta * eta * z[i] - d[i];
      }
      node += 2;
    }
    for (const { root, inverseRoot, start } of this.cones.nonsymmetric) {
      const first = vector[n + start];
      const second = vector[n + start + 1];
      const third = vector[n + start + 2];
      for (let i = 0; i < 3; i++) {
        z[start + i] = inverseRoot[i] * first + inverseRoot[i + 3] * second + inverseRoot[i + 6] * third;
        s[start + i] = -d[start + i] - (root[i] * first + root[i + 3] * second + root[i + 6] * third);
      }
    }
  }

  private fillDiagonal({ s, z }: Vectors): void {
    const { ratios, columns: n } = this;
    const { diagonal } = this.system;
    const { curvature, boundVariables } = this.layout;
    const { firstInequality, firstBound } = this.form.layout;
    for (let i = firstInequality; i < ratios.length; i++) ratios[i] = s[i] / z[i];
    diagonal.set(curvature);
    for (let k = 0; k < boundVariables.length; k++) diagonal[boundVariables[k]] += 1 / ratios[firstBound + k];
    for (let i = 0; i < firstBound; i++) diagonal[n + i] = -ratios[i];
  }

  /**
   * H = η²(I + (λ − 1)pp' − (1 − 1/λ)qq'), with p, q = (1, ±w₁/‖w₁‖)/√2 and λ = (w₀ + ‖w₁‖)². Each term of rank one gets
   * a node. Returns the next entry.
   */
  private fillSecondOrder(): number {
    const { diagonal, entries } = this.system;
    let at = this.layout.constants.length;
    let node = this.columns + this.form.layout.firstBound;
    for (const { start, dimension, eta, w } of this.cones.secondOrder) {
      let squares = 0;
      for (let i = 1; i < dimension; i++) squares += w[i] * w[i];
      const norm = Math.sqrt(squares);
      const up = eta * Math.sqrt(norm * (w[0] + norm));
      const down = up / (w[0] + norm);
      for (let i = 0; i < dimension; i++) {
        const direction = i === 0 ? 1 : norm && w[i] / norm;
        diagonal[this.columns + start + i] -= eta * eta;
        entries[at++] = up * direction;
        entries[at++] = i === 0 ? down : -down * direction;
      }
      diagonal[node++] = 1;
      diagonal[node++] = -1;
    }
    return at;
  }

  private fillNonsymmetric(first: number): void {
    const { diagonal, entries, regularization } = this.system;
    const { tripleCones, triples } = this.layout;
    const { nonsymmetric } = this.cones;
    for (let k = 0; k < tripleCones.length; k++) {
      applyTransposed(nonsymmetric[tripleCones[k]].inverseRoot, triples, 3 * k, entries, first + 3 * k);
    }
    for (const { start, root } of nonsymmetric) {
      const node = this.columns + start;
      diagonal.fill(-1, node, node + 3);
      // The scaled rows' errors come back multiplied by R, so this is the most that they bear.
      regularization.fill(REGULARIZATION / dot(root, root), node, node + 3);
    }
  }
}

/** The transpose of a 3×3 matrix times three entries of v. `into` may be v. */
function applyTransposed(m: Float64Array, v: ArrayLike<number>, from: number, into: Float64Array, to: number): void {
  const first = v[from];
  const second = v[from + 1];
  const third = v[from + 2];
  for (let i = 0; i < 3; i++) into[to + i] = m[3 * i] * first + m[3 * i + 1] * second + m[3 * i + 2] * third;
}
