import { SparseBuilder } from "@minorant/matrix";
import { createProblem } from "@minorant/problem";
import { type Pricing, pointOf } from "../lagrangian/pricing.js";
import type { Ascent } from "../master/ascent.js";
import { priceOf } from "../master/pool.js";
import type { Method } from "../run/requests.js";
import type { RunState } from "../run/state.js";
import { pick, range, type SparseVector } from "../vectors.js";
import { complete } from "./neighbourhoods.js";

/** The most columns of the integer program. */
const MAX_COLUMNS = 2000;

/** Chooses one known solution for each block by an integer program, among those with the lowest reduced costs. */
export function* combineColumns(
  state: RunState,
  { classes }: Pricing,
  { dual, center }: Ascent<SparseVector>,
): Method<void> {
  const { frame } = dual;
  const { length: height } = frame.sides;
  const width = frame.costs.length;
  // A solution whose reduced cost exceeds the gap is part of no better point.
  const gap = state.incumbent - state.bound;
  const columns = classes
    .flatMap(({ pool, rows }, part) => {
      const prices = pick(center, rows);
      const best = pool.best(prices);
      const least = best ? priceOf(best, prices) : 0;
      return [...pool.all()].map((column) => ({ part, column, excess: priceOf(column, prices) - least }));
    })
    .filter(({ column, excess }) => !column.isRay && excess <= gap)
    .sort((a, b) => a.excess - b.excess)
    .slice(0, Math.max(MAX_COLUMNS, 3 * classes.length));
  const matrix = new SparseBuilder();
  matrix.addMatrix(0, 0, frame.matrix);
  columns.forEach(({ part, column: { entries } }, j) => {
    for (const [k, i] of entries.indices.entries()) matrix.add(classes[part].rows[i], width + j, entries.values[k]);
    matrix.add(height + part, width + j, 1);
  });
  const sides = [...frame.sides, ...classes.map(({ count }) => count)];
  const target = createProblem({
    costs: [...frame.costs, ...columns.map(({ column }) => column.cost)],
    lower: [...frame.lower, ...columns.map(() => 0)],
    upper: [...frame.upper, ...columns.map(({ part }) => classes[part].count)],
    integers: [...state.structure.master.integers, ...range(width, width + columns.length)],
    rows: { matrix: matrix.build(sides.length, width + columns.length), lower: sides, upper: sides },
  });
  const [
    {
      points: [uses],
    },
  ] = yield* state.solve([{ kind: "solve", target, gap: state.allowance(state.bound), effort: 0.5 }]);
  if (!uses) return;
  const used = classes.map(() => 0);
  const points = new Map<number, Float64Array>();
  columns.forEach(({ part, column }, j) => {
    for (let use = 0; use < Math.round(uses[width + j]); use++)
      points.set(classes[part].members[used[part]++], pointOf(classes[part], column));
  });
  yield* complete(state, points, 0.2);
}
