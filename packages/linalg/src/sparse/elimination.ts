import { SupernodalPanel as Panel, SupernodalPlan as Plan, type Team, type WidePanelKernels } from "@minorant/kernels";
import type { Panels } from "./panels.js";

/** Flops between two yields: some tens of milliseconds. */
const FLOPS_PER_STEP = 2e8;
/** A panel of this width has work enough to share between threads, and may have too much for one step. */
const WIDE = 64;
/** The rows of a wide panel that one call updates. They stay in the second cache, beside the rows that update them. */
const RUN_ROWS = 64;

/** Yields the columns that are done, and returns the column that failed or −1. */
type Elimination = Generator<number, number, unknown>;

/** Overwrites the assembled matrix with its factor. */
export function* eliminate(panels: Panels, rule: PivotRule): Elimination {
  const { heap, team, plan, count, records } = panels;
  for (let next = 0, wide = -1; next < count; ) {
    if (next > 0) yield records[next * Panel.fields + Panel.first];
    if (wide < next) wide = team ? nextWide(records, next) : count;
    if (team && wide === next) {
      const failure = yield* eliminateWide(panels, team, next++, rule);
      if (failure >= 0) return failure;
    } else {
      next = heap.kernels.factorize(plan, next, FLOPS_PER_STEP, rule.threshold, rule.replacement, wide);
      if (next < 0) return ~next;
    }
  }
  return -1;
}

function nextWide(records: Int32Array, from: number): number {
  let at = from * Panel.fields;
  while (at < records.length && records[at + Panel.width] < WIDE) at += Panel.fields;
  return at / Panel.fields;
}

function* eliminateWide(panels: Panels, team: Team<WidePanelKernels>, index: number, rule: PivotRule): Elimination {
  const { heap, plan, records } = panels;
  const kernels = heap.kernels as typeof heap.kernels & WidePanelKernels;
  const panel = (heap.i32[plan / 4 + Plan.panels] >>> 0) + 4 * Panel.fields * index;
  const first = records[index * Panel.fields + Panel.first];
  const width = records[index * Panel.fields + Panel.width];
  const height = records[index * Panel.fields + Panel.height];
  // At most all earlier columns update a run. Each thread gets several runs in a step, so that none waits long for another.
  const runsPerStep = team.threads * Math.max(4, Math.ceil(FLOPS_PER_STEP / (RUN_ROWS * width * (first + 1))));
  kernels.openPanel(plan, panel);
  // From the bottom up, which leaves the cheap runs through the diagonal to fill the gaps at the end.
  for (let runs = 1, to = height; to > 0; runs++, to -= RUN_ROWS) {
    team.add("updateRows", plan, panel, Math.max(0, to - RUN_ROWS), to);
    if (runs % runsPerStep > 0) continue;
    team.finish();
    yield first;
  }
  team.finish();
  const done = kernels.pivotPanel(plan, panel, rule.threshold, rule.replacement);
  if (done < width) return first + done;
  for (let from = width; from < height; from += RUN_ROWS) {
    team.add("solveRows", plan, panel, from, Math.min(height, from + RUN_ROWS));
  }
  team.finish();
  return -1;
}

/** A pivot whose product with its sign is at most `threshold` gets the size `replacement`, or fails if that is 0. */
export interface PivotRule {
  readonly threshold: number;
  readonly replacement: number;
}
