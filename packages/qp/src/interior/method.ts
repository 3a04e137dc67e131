// Mehrotra's predictor-corrector method with Nesterov–Todd scaling, for
//   minimise Σ trace·t + costs'd + weight·d'Hd/2  subject to  t·e − values − C'd in the cones, the bounds and the rows.
import { type Cone, NonnegativeCone } from "@minorant/cones";
import { addScaled, dot } from "@minorant/linalg";
import type { SubproblemSolution } from "../subproblem.js";
import { type Assessment, assess } from "./assess.js";
import { type Point, type Residuals, residualsOf, startingPoint } from "./iterate.js";
import type { KktSolver } from "./kkt.js";
import type { Layout } from "./layout.js";
import type { Limits } from "./limits.js";

const MAX_ITERATIONS = 100;
/** So many iterations that do not halve the error mean that precision is used up. */
const PATIENCE = 8;
/** The share of the way to the boundary that a step takes: the least, and what a full predictor step adds. */
const DAMPING = { least: 0.9, extra: 0.09 };

export class InteriorPointMethod {
  private readonly cones: readonly Cone[];
  private readonly degree: number;
  private readonly point: Point;
  /** The Θ of the rows and the metric's factor, from the last factorisation. */
  private stiffness = new Float64Array(0);

  constructor(
    private readonly layout: Layout,
    private readonly limits: Limits,
    private readonly kkt: KktSolver,
  ) {
    this.cones = [...layout.parts.map((part) => part.cone), new NonnegativeCone(limits.sides.length, layout.size)];
    this.degree = this.cones.reduce((sum, cone) => sum + cone.degree, 0);
    this.point = startingPoint(layout, limits);
  }

  run(): SubproblemSolution {
    const { layout, limits, point } = this;
    let best: Assessment | undefined;
    let mark = { error: Infinity, iterations: 0 };
    for (let iterations = 0; ; iterations++) {
      const residuals = residualsOf(layout, limits, point);
      const current = assess(layout, limits, point, residuals);
      if (current.isSolved) return { ...current.solution(), status: "solved", iterations };
      if (!best || current.error < best.error) best = current;
      if (current.error < mark.error / 2) mark = { error: current.error, iterations };
      const goesOn =
        iterations < Math.min(MAX_ITERATIONS, mark.iterations + PATIENCE + 2 * Math.log2(1 + limits.sides.length));
      if (!goesOn || !this.step(residuals)) return { ...best.solution(), status: "stalled", iterations };
    }
  }

  private step(residuals: Residuals): boolean {
    const { cones, point } = this;
    const { x, z } = point;
    if (!cones.every((cone) => cone.setScaling(x, z)) || !this.factorize()) return false;
    const longest = (direction: Point, limit: number) =>
      cones.reduce((step, cone) => cone.maxStep(direction.x, direction.z, step), limit);

    const predictor = this.direction(residuals, x);
    const reach = longest(predictor, 1);
    const gap = dot(x, z);
    const predicted = gap + reach * (dot(x, predictor.z) + dot(z, predictor.x) + reach * dot(predictor.x, predictor.z));
    const centering = Math.min(1, Math.max(0, predicted / gap)) ** 2;
    const target = new Float64Array(x.length);
    for (const cone of cones) cone.corrector((centering * gap) / this.degree, predictor.x, predictor.z, target);

    const corrector = this.direction(residuals, target);
    if (!Number.isFinite(dot(corrector.x, corrector.z) + dot(corrector.d, corrector.d))) return false;
    const damping = DAMPING.least + DAMPING.extra * reach;
    const length = damping * longest(corrector, 1 / damping);
    for (const key of ["d", "t", "x", "z", "equalities"] as const) addScaled(length, corrector[key], point[key]);
    return true;
  }

  private factorize(): boolean {
    const { x, z } = this.point;
    const { size, matrix, subproblem } = this.layout;
    const { dimension, weight } = subproblem;
    const items = this.limits.stiffness.slice();
    for (const [k, { item }] of this.limits.sides.entries()) items[item] += x[size + k] / z[size + k];
    const stiffness = new Float64Array(matrix.columns.length - size).fill(weight);
    stiffness.set(items.subarray(dimension));
    this.stiffness = stiffness;
    return this.kkt.factorize({ diagonal: items.subarray(0, dimension), stiffness, x, z });
  }

  /** The Newton direction with Δx + Θ·Δz = −target. */
  private direction(residuals: Residuals, target: Float64Array): Point {
    const { layout, limits, stiffness } = this;
    const { size, matrix, rowCount } = layout;
    const { dimension } = layout.subproblem;
    const { x, z } = this.point;
    const { slacks, activities } = residuals;
    // The multiplier of an item changes by push − stiffness · Δactivity.
    const push = new Float64Array(activities.length);
    limits.sides.forEach(({ item, sign }, k) => {
      push[item] -= sign * (target[size + k] + (x[size + k] / z[size + k]) * slacks[size + k]);
    });
    for (const equality of limits.equalities)
      push[equality.item] = equality.stiffness * (equality.bound - activities[equality.item]);
    const columns = new Float64Array(matrix.columns.length);
    const own = new Float64Array(columns.length);
    own.set(target.subarray(0, size));
    for (let j = 0; j < size; j++) columns[j] = -slacks[j];
    for (let r = 0; r < rowCount; r++) columns[size + r] = -push[dimension + r] / stiffness[r];
    const stationarity = push.slice(0, dimension);
    addScaled(1, residuals.stationarity, stationarity);

    const step = this.kkt.solve({ stationarity, columns, traces: residuals.traces, target: own });
    const products = matrix.transposedTimes(step.d);
    const dx = new Float64Array(x.length);
    const dz = slacks.slice();
    dx.set(step.x.subarray(0, size));
    for (let j = 0; j < size; j++) dz[j] -= products[j];
    for (const [b, { traced }] of layout.blocks.entries()) for (const j of traced) dz[j] += step.t[b];
    limits.sides.forEach(({ item, sign }, k) => {
      dz[size + k] += sign * (item < dimension ? step.d[item] : products[size + item - dimension]);
      dx[size + k] = -target[size + k] - (x[size + k] / z[size + k]) * dz[size + k];
    });
    const equalities = Float64Array.from(limits.equalities, ({ item }) => -step.x[size + item - dimension]);
    return { d: step.d, t: step.t, x: dx, z: dz, equalities };
  }
}
