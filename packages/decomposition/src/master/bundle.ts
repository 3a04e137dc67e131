import { BundleSolver, boxSupport, type FunctionHandle, type Minorant, type OracleResult } from "@minorant/bundle";
import { MinorantError } from "@minorant/core";
import { SparseBuilder } from "@minorant/matrix";
import type { Method } from "../run/requests.js";
import { dot, pick, range } from "../vectors.js";
import type { Ascent } from "./ascent.js";
import { type Frame, type Piece, totalOf } from "./dual-function.js";
import { type Column, priceOf } from "./pool.js";

type Weights<Source> = Map<Column<Source>, number>;

/** One small predicted gain may come from a short step. After so many in a row the box steps take over. */
const QUIET_STEPS = 3;

/**
 * Maximises the dual function by the proximal bundle method, with one model for each part, until the predicted gain is
 * within the tolerance. It claims nothing: whatever way it ends, the box steps go on from its best point.
 */
export function* bundleSteps<Source>(ascent: Ascent<Source>, tolerance: number): Method<void> {
  const { dual } = ascent;
  const start = ascent.center;
  const { box, ...ground } = groundSetOf(dual.frame);
  let failure: { error: unknown } | undefined;
  let previous = start;
  let quiet = 0;
  try {
    yield {
      kind: "bundle",
      options: {
        tolerance,
        onProgress: ({ gap }) => {
          quiet = gap <= tolerance ? quiet + 1 : 0;
          return quiet >= QUIET_STEPS || isFar(ascent) ? "stop" : undefined;
        },
      },
      create(evaluateAll) {
        const solver = new BundleSolver({ ...ground, start, evaluateAll });
        const oracle = { combinePrimals: combine<Source>, costly: true };
        const handles = dual.parts.map(({ rows, count }) =>
          solver.addFunction<Weights<Source>>(oracle, { factor: count, transform: { indices: rows } }),
        );
        if (box) solver.addFunction(boxSupport(box), { transform: box.transform });
        ascent.mixture = () => mixtureOf(handles, ascent);
        return solver;
      },
      *evaluate(point, hint) {
        try {
          const size = Number.isFinite(ascent.value) ? 1 + Math.abs(ascent.value) : 0;
          const level = Math.min(ascent.value, -(hint.nullStepBound + dot(ground.costs, point) + ground.offset));
          const pieces = yield* dual.evaluate(point, hint.relativePrecision * size, level);
          const y = point.slice();
          ascent.radius = y.reduce(
            (most, entry, i) => Math.max(most, Math.abs(entry - previous[i])),
            ascent.radius / 2,
          );
          previous = y;
          ascent.note(y, totalOf(dual, y, pieces));
          const answers = pieces.map((piece, k) => answerOf(piece, pick(y, dual.parts[k].rows)));
          return box ? [...answers, undefined] : answers;
        } catch (error) {
          failure = { error };
          throw error;
        }
      },
    };
  } catch (error) {
    if (failure) throw failure.error;
    if (!(error instanceof MinorantError)) throw error;
  }
}

export function isFar({ center, farthest }: Ascent<unknown>): boolean {
  return center.some((y) => Math.abs(y) > farthest);
}

/** The bundle method minimises, so it gets the negated piece. */
function answerOf<Source>({ value, columns }: Piece<Source>, prices: Float64Array): OracleResult<Weights<Source>> {
  const cutOf = (column: Column<Source>): Minorant<Weights<Source>> => ({
    value: -priceOf(column, prices),
    subgradient: column.entries,
    primal: new Map([[column, 1]]),
  });
  if (value === -Infinity) return { value: Infinity, ...(columns[0] && { constraint: cutOf(columns[0]) }) };
  const minorants = columns.map(cutOf);
  return { value: Math.max(-value, ...minorants.map((cut) => cut.value)), minorants };
}

function combine<Source>(primals: readonly Weights<Source>[], weights: readonly number[]): Weights<Source> {
  const sum: Weights<Source> = new Map();
  primals.forEach((primal, k) => {
    if (weights[k] === 0) return;
    for (const [column, weight] of primal) sum.set(column, (sum.get(column) ?? 0) + weights[k] * weight);
  });
  return sum;
}

function mixtureOf<Source>(handles: readonly FunctionHandle<Weights<Source>>[], { dual }: Ascent<Source>) {
  const primals = handles.map((handle) => handle.approximatePrimal() ?? handle.centerPrimal());
  if (!primals.every((primal) => primal !== undefined)) return undefined;
  return primals.map((primal, k) => combine([primal], [dual.parts[k].count]));
}

function isBoxed({ lower, upper }: Frame, j: number): boolean {
  return lower[j] < upper[j] && upper[j] - lower[j] < Infinity;
}

/**
 * A column of the frame adds max (aⱼ'y − cⱼ)·xⱼ to the negated function. An infinite bound of xⱼ makes that a constraint
 * on y, a single finite one a linear term, and two finite ones the support function of a box.
 */
function groundSetOf(frame: Frame) {
  const { rows: dimension, columnStarts, rowIndices, values } = frame.matrix;
  const costs = frame.sides.map((side) => -side);
  const [lower, upper] = [-Infinity, Infinity].map((bound) => new Float64Array(dimension).fill(bound));
  const rows = { matrix: new SparseBuilder(), lower: [] as number[], upper: [] as number[] };
  const box = { matrix: new SparseBuilder(), columns: [] as number[] };
  let offset = -frame.offset;
  frame.costs.forEach((cost, j) => {
    const entries = range(columnStarts[j], columnStarts[j + 1]).filter((k) => values[k] !== 0);
    if (isBoxed(frame, j)) {
      for (const k of entries) box.matrix.add(box.columns.length, rowIndices[k], values[k]);
      box.columns.push(j);
      return;
    }
    const base = [frame.lower[j], frame.upper[j], 0].find(Number.isFinite) as number;
    for (const k of entries) costs[rowIndices[k]] += base * values[k];
    offset -= base * cost;
    const [least, most] = [
      frame.lower[j] === -Infinity ? cost : -Infinity,
      frame.upper[j] === Infinity ? cost : Infinity,
    ];
    if (entries.length === 1) {
      const [i, entry] = [rowIndices[entries[0]], values[entries[0]]];
      lower[i] = Math.max(lower[i], (entry > 0 ? least : most) / entry);
      upper[i] = Math.min(upper[i], (entry > 0 ? most : least) / entry);
    } else if (least > -Infinity || most < Infinity) {
      for (const k of entries) rows.matrix.add(rows.lower.length, rowIndices[k], values[k]);
      rows.lower.push(least);
      rows.upper.push(most);
    }
  });
  const transform = {
    matrix: box.matrix.build(box.columns.length, dimension),
    offset: pick(frame.costs, box.columns).map((cost) => -cost),
  };
  return {
    ...{ dimension, lower, upper, costs, offset },
    ...(rows.lower.length > 0 && { rows: { ...rows, matrix: rows.matrix.build(rows.lower.length, dimension) } }),
    box: box.columns.length > 0 && {
      lower: pick(frame.lower, box.columns),
      upper: pick(frame.upper, box.columns),
      transform,
    },
  };
}
