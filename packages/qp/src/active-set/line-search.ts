/** A derivative below this share of the first one is rounding, and must not lead along a flat tail without end. */
const FLAT = 1e-9;

/** Minimises a convex piecewise quadratic function of t ≥ 0 that is given by the jumps of its second derivative. */
export class PiecewiseLineSearch {
  private readonly times: Float64Array;
  private readonly jumps: Float64Array;
  private count = 0;

  constructor(capacity: number) {
    this.times = new Float64Array(capacity);
    this.jumps = new Float64Array(capacity);
  }

  addBreakpoint(time: number, jump: number): void {
    this.times[this.count] = time;
    this.jumps[this.count++] = jump;
  }

  /**
   * The minimiser on [0, limit], for the negative `slope` and the `curvature` at 0. It uses up the breakpoints, which
   * must lie in that range. Like quickselect, it halves them around a pivot, in linear time.
   */
  minimize(slope: number, curvature: number, limit: number): number {
    const { times, jumps } = this;
    // Between `low` and the next breakpoint, the derivative is intercept + curvature · t.
    let intercept = slope;
    let low = 0;
    let high = limit;
    for (let count = this.count; count > 0; ) {
      const pivot = times[count >> 1];
      let interceptAtPivot = intercept;
      let curvatureAtPivot = curvature;
      for (let k = 0; k < count; k++) {
        if (times[k] > pivot) continue;
        interceptAtPivot -= jumps[k] * times[k];
        curvatureAtPivot += jumps[k];
      }
      if (interceptAtPivot + curvatureAtPivot * pivot < FLAT * slope) {
        low = pivot;
        intercept = interceptAtPivot;
        curvature = curvatureAtPivot;
      } else high = pivot;
      let kept = 0;
      for (let k = 0; k < count; k++) {
        if (!(times[k] > low && times[k] < high)) continue;
        times[kept] = times[k];
        jumps[kept++] = jumps[k];
      }
      count = kept;
    }
    this.count = 0;
    return curvature > 0 ? Math.min(Math.max(-intercept / curvature, low), high) : high;
  }
}
