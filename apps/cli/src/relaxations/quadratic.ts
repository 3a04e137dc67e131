import { readBoxQp } from "@minorant/formats";
import type { ConicProblem } from "@minorant/problem";
import { relaxQuadraticAsync } from "@minorant/relaxations";
import { checkpointed } from "../frame/checkpoints.js";
import type { Reader } from "../frame/files.js";
import { type ProblemFlags, problemReader } from "../frame/inputs.js";
import { formatCount } from "../frame/numbers.js";
import type { Session, SolvingFlags } from "../frame/session.js";
import type { Outcome } from "../frame/summary.js";

export function quadraticReader(kind: string, flags: ProblemFlags): Reader<ConicProblem> {
  return kind === "boxqp" ? readBoxQp : problemReader(flags);
}

/** `relax boxqp` and `relax qqp`. The stored `x` holds the multipliers, and `point` the best feasible point. */
export async function relaxQuadraticFile(
  kind: string,
  path: string,
  session: Session,
  flags: ProblemFlags & SolvingFlags,
): Promise<Outcome> {
  const problem = session.read(path, quadraticReader(kind, flags));
  const { bound, multipliers, solution, ...summary } = await checkpointed(
    { quadratic: problem },
    flags,
    session,
    (hooks) => relaxQuadraticAsync(problem, { ...session.runOptions(), ...hooks }),
  );
  const size = `${formatCount(problem.costs.length, "variable")}, ${formatCount(problem.rows.lower.length, "row")}`;
  return {
    solution: { kind, ...summary, objective: bound, bound: NaN, x: multipliers, extras: { point: solution } },
    facts: [["problem", size]],
    variables: solution && { values: solution, names: problem.variableNames },
    labels: { objective: problem.sense === "minimize" ? "lower bound" : "upper bound", incumbent: "best point" },
  };
}
