import { GrowableArray } from "@minorant/matrix";
import type { KktStructure } from "@minorant/qp";
import type { StandardForm } from "../form/standard-form.js";

/** A variable whose scaled bounds are this far off gets so little from them on its diagonal that it counts as free. */
const DISTANT_BOUND = 1e4;

/**
 * The Newton matrix [P + M, A'; A, −H] as a graph. Its nodes are the variables, the rows before the bounds, and two for
 * each second-order cone. Bounds are folded into the diagonal, and semidefinite rows into the dense blocks M.
 */
export class KktLayout {
  readonly structure: KktStructure;
  /** The constant entries, which come first. Then each second-order cone has two for each row. */
  readonly constants: Float64Array;
  readonly curvature: Float64Array;
  /** The last entries, three for each variable of each nonsymmetric cone: the cone's number and its three rows of A. */
  readonly tripleCones: number[] = [];
  readonly triples: number[] = [];
  /** The variable of each bound, and its coefficient in A. */
  readonly boundVariables: Int32Array;
  readonly boundCoefficients: Float64Array;
  private readonly rows = new GrowableArray(Int32Array);
  private readonly columns = new GrowableArray(Int32Array);

  constructor(form: StandardForm, blocks: readonly Int32Array[]) {
    const { matrix, quadratic, layout } = form;
    const { equalities, firstBound, curved } = layout;
    const n = matrix.columns;
    const secondOrder = curved.filter((cone) => cone.kind === "secondOrder");
    const nonsymmetric = curved.filter((cone) => cone.kind !== "secondOrder");
    const order = n + firstBound + 2 * secondOrder.length;
    const signs = new Int8Array(order).fill(-1).fill(1, 0, n);
    const definite = new Uint8Array(order).fill(1, n + equalities, n + firstBound);
    const constants = new GrowableArray(Float64Array);
    this.curvature = new Float64Array(n);
    this.boundVariables = new Int32Array(matrix.rows - firstBound);
    this.boundCoefficients = new Float64Array(matrix.rows - firstBound);

    quadratic.forEach((value, i, j) => {
      if (value === 0) return;
      definite[j] = 1;
      if (i === j) this.curvature[j] = value;
      else {
        this.couple(i, j);
        constants.push(value);
      }
    });
    const coneOfRow = new Int32Array(firstBound).fill(-1);
    nonsymmetric.forEach(({ start }, k) => {
      coneOfRow.fill(k, start, start + 3);
    });
    const tripleVariables: number[] = [];
    matrix.forEach((value, i, j) => {
      if (i >= firstBound) {
        // A slack bound gives a pivot of the size μ, and a nonsymmetric cone entries of the size 1/√μ. Pivoting there first
        // would add 1/μ² to the cone's diagonal of 1, which rounding then loses.
        if (Math.abs(form.constants[i]) < DISTANT_BOUND && tripleVariables.at(-1) !== j) definite[j] = 1;
        this.boundVariables[i - firstBound] = j;
        this.boundCoefficients[i - firstBound] = value;
      } else if (coneOfRow[i] < 0) {
        this.couple(n + i, j);
        constants.push(value);
      } else {
        if (tripleVariables.at(-1) !== j || this.tripleCones.at(-1) !== coneOfRow[i]) {
          tripleVariables.push(j);
          this.tripleCones.push(coneOfRow[i]);
          this.triples.push(0, 0, 0);
        }
        this.triples[this.triples.length - 3 + i - nonsymmetric[coneOfRow[i]].start] = value;
      }
    });
    secondOrder.forEach(({ start, dimension }, k) => {
      const node = n + firstBound + 2 * k;
      signs[node] = 1;
      for (let i = start; i < start + dimension; i++) {
        this.couple(node, n + i);
        this.couple(node + 1, n + i);
      }
    });
    tripleVariables.forEach((j, k) => {
      for (let i = 0; i < 3; i++) this.couple(n + nonsymmetric[this.tripleCones[k]].start + i, j);
    });
    this.constants = constants.view();
    this.structure = { signs, definite, rows: this.rows.view(), columns: this.columns.view(), blocks };
  }

  private couple(first: number, second: number): void {
    this.rows.push(first);
    this.columns.push(second);
  }
}
