import type { Progress } from "@minorant/problem";
import type { Labels } from "../jobs/job.js";
import { chart, type Series } from "./chart.js";
import type { Html } from "./html.js";

/** A report of progress, or the result. */
export type Moment = Pick<Progress, "seconds" | "objective" | "bound" | "gap"> & { readonly incumbent?: number };

function series(name: string, moments: readonly Moment[], of: (moment: Moment) => number): Series {
  return { name, points: moments.map((moment) => [moment.seconds, of(moment)]) };
}

/** The result of a Lagrangian relaxation has as `incumbent` what its progress had as `bound`. */
export function otherSide({ bound, incumbent = bound }: Moment, labels: Labels): number {
  return labels.bound === labels.incumbent ? incumbent : bound;
}

export function boundsChart(moments: readonly Moment[], labels: Labels): Html {
  const sides = [
    series(labels.objective, moments, ({ objective }) => objective),
    series(labels.bound, moments, (moment) => otherSide(moment, labels)),
  ];
  return chart("Bounds against time", sides, false);
}

export function gapChart(moments: readonly Moment[]): Html {
  return chart("Gap against time", [series("gap", moments, ({ gap }) => gap)], true);
}
