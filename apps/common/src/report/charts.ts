import type { Progress } from "@minorant/core";
import { type Labels, runningLabels } from "../jobs/job.js";
import { chart, type Series } from "./chart.js";
import type { Html } from "./html.js";

/** A report of progress, or the result. */
export type Moment = Pick<Progress, "seconds" | "objective" | "bound" | "estimate" | "gap"> & {
  readonly incumbent?: number;
};

function series(name: string, style: string, moments: readonly Moment[], of: (moment: Moment) => number): Series {
  return { name, style, points: moments.map((moment) => [moment.seconds, of(moment)]) };
}

/** The result of a Lagrangian relaxation has as `incumbent` what its progress had as `bound`. */
export function otherSide({ bound, incumbent = bound }: Moment, labels: Labels): number {
  return labels.bound === labels.incumbent ? incumbent : bound;
}

export function boundsChart(moments: readonly Moment[], labels: Labels): Html {
  const names = runningLabels(labels);
  const sides = [
    series(names.objective, "series0", moments, ({ objective }) => objective),
    series(names.bound, "series1", moments, (moment) => otherSide(moment, labels)),
  ];
  const guessed = moments.filter(({ estimate }) => estimate !== undefined);
  if (guessed.length > 0) sides.push(series("estimate", "series2", guessed, ({ estimate = NaN }) => estimate));
  return chart("Values against time", sides, false);
}

export function gapChart(moments: readonly Moment[]): Html {
  // A logarithmic axis has no place for 0.
  const name = moments.at(-1)?.gap === 0 ? "gap, which then closes to 0" : "gap";
  return chart("Gap against time", [series(name, "series2", moments, ({ gap }) => gap)], true);
}
