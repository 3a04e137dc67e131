import { type ConicProblem, checkRay } from "@minorant/problem";
import type { Method } from "../run/requests.js";
import type { RunState } from "../run/state.js";
import { dot, pick } from "../vectors.js";

/** Entries of a direction below this share of the largest are what is left of its starting point. */
const NEGLIGIBLE = 1e-7;
/** The slope must be negative by this share of its terms. */
const MARGIN = 1e-8;

/** The directions in which a problem's feasible set goes on for ever. */
function recessionOf(problem: ConicProblem): ConicProblem {
  const { rows, conic, semidefinite } = problem;
  const cone = (bounds: Float64Array) => bounds.map((bound) => (Number.isFinite(bound) ? 0 : bound));
  return {
    ...problem,
    lower: cone(problem.lower),
    upper: cone(problem.upper),
    rows: { ...rows, lower: cone(rows.lower), upper: cone(rows.upper) },
    conic: { ...conic, offset: cone(conic.offset) },
    semidefinite: semidefinite.map((block) => ({
      ...block,
      values: block.values.map((value, k) => (block.variables[k] < 0 ? 0 : value)),
    })),
  };
}

/** Whether a point that has run far away lies along a ray: one that every block can follow, at a falling total cost. */
export function* provesUnboundedness(state: RunState, far: Float64Array): Method<boolean> {
  const { master, blocks } = state.structure;
  if (blocks.some(({ problem }) => problem.quadratic || problem.rows.quadratic.length > 0)) return false;
  const largest = far.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  const direction = far.map((entry) => (Math.abs(entry) < NEGLIGIBLE * largest ? 0 : entry / largest));
  if (!checkRay({ ...master, costs: direction.map((entry) => -entry) }, direction).holds) return false;
  const answers = yield* state.solve(
    blocks.map(({ problem, copies }) => ({
      kind: "solve",
      target: recessionOf(problem),
      fixed: pick(direction, copies),
      gap: 0,
      effort: 1,
    })),
  );
  const terms = answers.map(({ points: [x] }, k) =>
    x ? blocks[k].weight * dot(blocks[k].problem.costs, x) : Infinity,
  );
  return [dot(master.costs, direction), ...terms].reduce((sum, term) => sum + term + MARGIN * Math.abs(term), 0) < 0;
}
