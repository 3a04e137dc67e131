import type { Workspace } from "./workspace.js";

interface Pair {
  /** The change of the point, and of the gradient. */
  readonly s: number;
  readonly y: number;
  /** s'y. */
  curvature: number;
  alpha: number;
}

/** The first approximation H₀ of the inverse Hessian. */
export interface Preconditioner {
  /** x = H₀x. */
  apply(x: number): void;
  /** y'H₀y, by which H₀ is scaled after each step. Nothing, if it has the right scale as it is. */
  square(y: number): number | undefined;
}

/** Limited-memory BFGS (Nocedal, 1980) on arrays of a workspace. */
export class Lbfgs {
  /** The pairs in use, oldest first, and the others. */
  private readonly pairs: Pair[] = [];
  private readonly spare: Pair[];
  private factor = 1;

  constructor(
    private readonly space: Workspace,
    memory: number,
    private readonly preconditioner: Preconditioner,
  ) {
    this.spare = Array.from({ length: memory }, () => ({
      s: space.allocate(),
      y: space.allocate(),
      curvature: 0,
      alpha: 0,
    }));
  }

  forget(): void {
    this.spare.push(...this.pairs.splice(0));
  }

  /** d = −H·g, by the two-loop recursion. Each pass also makes the product that the next one needs. Returns d'g. */
  direction(g: number, d: number): number {
    const { space, pairs } = this;
    let product = space.combine(-1, g, 0, g, d, pairs.at(-1)?.s);
    for (let k = pairs.length - 1; k >= 0; k--) {
      pairs[k].alpha = product / pairs[k].curvature;
      product = space.combine(1, d, -pairs[k].alpha, pairs[k].y, d, k > 0 ? pairs[k - 1].s : d);
    }
    this.preconditioner.apply(d);
    product = space.combine(this.factor, d, 0, d, d, pairs.length > 0 ? pairs[0].y : g);
    for (let k = 0; k < pairs.length; k++) {
      const { s, alpha, curvature } = pairs[k];
      product = space.combine(1, d, alpha - product / curvature, s, d, k + 1 < pairs.length ? pairs[k + 1].y : g);
    }
    return product;
  }

  /** Records the move `step · d`, which took the gradient from `before` to `after`. */
  record(step: number, d: number, before: number, after: number): void {
    const { space } = this;
    const pair = this.spare.pop() ?? (this.pairs.shift() as Pair);
    space.combine(step, d, 0, d, pair.s);
    pair.curvature = space.combine(1, after, -1, before, pair.y, pair.s);
    if (!(pair.curvature > 0)) {
      this.spare.push(pair);
      return;
    }
    this.pairs.push(pair);
    this.factor = pair.curvature / (this.preconditioner.square(pair.y) ?? pair.curvature);
  }
}
