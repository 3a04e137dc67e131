import type { Views } from "../module.js";
import { SupernodalPanel as Panel, SupernodalPlan as Plan } from "./layout.js";

/** `SupernodalKernels` gives the reason for these two. */
const TINY = 2 ** -500;
const NEGLIGIBLE = 2 ** -300;

/** The left-looking method in plain loops. `plan` and `panel` are indices into the 32-bit view, once inside. */
export class SupernodalTwin {
  constructor(private readonly views: Views) {}

  factorize(
    planPointer: number,
    from: number,
    budget: number,
    threshold: number,
    replacement: number,
    end = 0,
  ): number {
    const { i32 } = this.views;
    const plan = planPointer >>> 2;
    const slots = i32[plan + Plan.slots] >>> 2;
    let index = from;
    for (let flops = 0; index < (end || i32[plan + Plan.panelCount]) && flops < budget; index++) {
      const panel = (i32[plan + Plan.panels] >>> 2) + index * Panel.fields;
      const first = i32[panel + Panel.first];
      const width = i32[panel + Panel.width];
      const height = i32[panel + Panel.height];
      const rows = i32[panel + Panel.rows] >>> 2;
      // The panel's entry (r, c) lies at slots[r] + c.
      const origin = (i32[panel + Panel.values] >>> 3) - first;
      for (let i = 0; i < height; i++) i32[slots + i32[rows + i]] = origin + i * width;
      for (let source = i32[panel + Panel.waiting] >>> 2; source !== 0; ) {
        const next = i32[source + Panel.next] >>> 2;
        flops += this.update(plan, source, first + width);
        source = next;
      }
      const done = this.factorizePanel(plan, panel, threshold, replacement);
      if (done < width) return ~(first + done);
      this.enqueue(plan, panel, width);
      flops += height * width * width;
    }
    return index;
  }

  solveForward(planPointer: number, xPointer: number): void {
    const { i32, f64 } = this.views;
    const plan = planPointer >>> 2;
    const x = xPointer >>> 3;
    const reciprocals = i32[plan + Plan.reciprocals] >>> 3;
    for (let index = 0; index < i32[plan + Plan.panelCount]; index++) {
      const panel = (i32[plan + Plan.panels] >>> 2) + index * Panel.fields;
      const own = x + i32[panel + Panel.first];
      const width = i32[panel + Panel.width];
      const rows = i32[panel + Panel.rows] >>> 2;
      for (let i = 0, p = i32[panel + Panel.values] >>> 3; i < i32[panel + Panel.height]; i++, p += width) {
        const row = i32[rows + i];
        let sum = f64[x + row];
        for (let k = 0, end = Math.min(i, width); k < end; k++) sum -= f64[p + k] * f64[own + k];
        f64[x + row] = i < width ? sum * f64[reciprocals + row] : sum;
      }
    }
  }

  solveBackward(planPointer: number, xPointer: number): void {
    const { i32, f64 } = this.views;
    const plan = planPointer >>> 2;
    const x = xPointer >>> 3;
    const reciprocals = i32[plan + Plan.reciprocals] >>> 3;
    const signs = i32[plan + Plan.signs] >>> 3;
    for (let index = i32[plan + Plan.panelCount] - 1; index >= 0; index--) {
      const panel = (i32[plan + Plan.panels] >>> 2) + index * Panel.fields;
      const first = i32[panel + Panel.first];
      const width = i32[panel + Panel.width];
      const rows = i32[panel + Panel.rows] >>> 2;
      for (let j = first; j < first + width; j++) f64[x + j] *= f64[signs + j];
      for (let i = i32[panel + Panel.height] - 1; i >= 0; i--) {
        const row = i32[rows + i];
        const p = (i32[panel + Panel.values] >>> 3) + i * width;
        if (i < width) f64[x + row] *= f64[reciprocals + row];
        const value = f64[x + row];
        for (let k = 0, end = Math.min(i, width); k < end; k++) f64[x + first + k] -= f64[p + k] * value;
      }
    }
  }

  /** Lets a finished panel wait at the owner of its row number `cursor`, the next panel that it changes. */
  private enqueue(plan: number, panel: number, cursor: number): void {
    const { i32 } = this.views;
    if (cursor === i32[panel + Panel.height]) return;
    const row = i32[(i32[panel + Panel.rows] >>> 2) + cursor];
    const owner = i32[(i32[plan + Plan.owners] >>> 2) + row] >>> 2;
    i32[panel + Panel.cursor] = cursor;
    i32[panel + Panel.next] = i32[owner + Panel.waiting];
    i32[owner + Panel.waiting] = panel << 2;
  }

  /** Subtracts a finished panel's share from the current one, whose columns stop before `end`. Returns the flops. */
  private update(plan: number, source: number, end: number): number {
    const { i32, f64 } = this.views;
    const width = i32[source + Panel.width];
    const height = i32[source + Panel.height];
    const cursor = i32[source + Panel.cursor];
    const rows = i32[source + Panel.rows] >>> 2;
    const values = i32[source + Panel.values] >>> 3;
    const signs = (i32[plan + Plan.signs] >>> 3) + i32[source + Panel.first];
    const slots = i32[plan + Plan.slots] >>> 2;
    const work = i32[plan + Plan.work] >>> 3;
    let j = cursor;
    for (; j < height && i32[rows + j] < end; j++) {
      const column = i32[rows + j];
      for (let k = 0; k < width; k++) f64[work + k] = f64[values + j * width + k] * f64[signs + k];
      for (let i = j, p = values + j * width; i < height; i++, p += width) {
        let sum = 0;
        for (let k = 0; k < width; k++) sum += f64[p + k] * f64[work + k];
        f64[i32[slots + i32[rows + i]] + column] -= sum;
      }
    }
    this.enqueue(plan, source, j);
    return 2 * (height - cursor) * (j - cursor) * width;
  }

  /** Factorises a panel that has had all its updates, column by column. Returns the pivots that succeeded. */
  private factorizePanel(plan: number, panel: number, threshold: number, replacement: number): number {
    const { i32, f64 } = this.views;
    const first = i32[panel + Panel.first];
    const width = i32[panel + Panel.width];
    const values = i32[panel + Panel.values] >>> 3;
    const end = values + width * i32[panel + Panel.height];
    const signs = (i32[plan + Plan.signs] >>> 3) + first;
    const work = i32[plan + Plan.work] >>> 3;
    for (let j = 0, row = values; j < width; j++, row += width) {
      for (let k = 0; k < j; k++) f64[work + k] = f64[row + k] * f64[signs + k];
      for (let p = row; p < end; p += width) {
        for (let k = 0; k < j; k++) f64[p + j] -= f64[p + k] * f64[work + k];
      }
      const sign = f64[(i32[plan + Plan.expectedSigns] >>> 3) + first + j] || (f64[row + j] < 0 ? -1 : 1);
      let size = sign * f64[row + j];
      if (!Number.isFinite(size)) return j;
      if (size <= threshold) {
        if (replacement === 0) return j;
        size = replacement;
        i32[plan + Plan.replaced]++;
      }
      const root = Math.sqrt(size);
      f64[row + j] = root;
      f64[signs + j] = sign;
      f64[(i32[plan + Plan.reciprocals] >>> 3) + first + j] = 1 / root;
      const floor = Math.min(TINY, NEGLIGIBLE * root);
      for (let p = row + width + j; p < end; p += width) {
        const entry = f64[p] / (sign * root);
        f64[p] = Math.abs(entry) < floor ? 0 : entry;
      }
    }
    return width;
  }
}
