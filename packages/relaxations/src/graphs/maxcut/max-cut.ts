import {
  checkChoice,
  checkCount,
  relay,
  runSteps,
  runStepsAsync,
  type Steps,
  type StopReason,
  warnOfMistypes,
} from "@minorant/core";
import { Random } from "@minorant/matrix";
import { type LowRankOptions, type LowRankSnapshot, lowRank } from "@minorant/spectral";
import { maxCutRelaxation } from "../cuts/relaxation.js";
import { findCut } from "../cuts/search.js";
import type { MaxCutResult } from "../cycles/result.js";
import { CycleTightening, type TighteningSnapshot } from "../cycles/tighten.js";
import { type GraphInput, weightTriangle } from "../triangle.js";

const OPTIONS = ["resume", "onSnapshot", "tabuMoves", "cuts", "rank", "helpers"];

export interface MaxCutOptions extends Omit<LowRankOptions, "traceBound" | "rankOneTerms" | "resume"> {
  /** Goes on from a snapshot of a run on the same graph. */
  readonly resume?: LowRankSnapshot & { readonly tightening?: TighteningSnapshot };
  /** The moves of the tabu search, or 0 for none. By default they take a fraction of a second on a graph of moderate size. */
  readonly tabuMoves?: number;
  /** `cycles` goes on to tighten the bound by odd-cycle inequalities, with the spectral bundle method. */
  readonly cuts?: "cycles";
}

/** Tight enough for a bound that is several per cent above the cut. */
const DEFAULT_TOLERANCE = 1e-5;

/** The semidefinite bound on the maximum cut (Goemans and Williamson, 1995), and a good cut. */
export function maxCut(graph: GraphInput, options: MaxCutOptions = {}): MaxCutResult {
  return warnOfMistypes(runSteps(maxCutSteps(graph, options), options), options, OPTIONS);
}

/** As `maxCut`, but lets the event loop run. */
export async function maxCutAsync(graph: GraphInput, options: MaxCutOptions = {}): Promise<MaxCutResult> {
  return warnOfMistypes(await runStepsAsync(maxCutSteps(graph, options), options), options, OPTIONS);
}

function* maxCutSteps(graph: GraphInput, options: MaxCutOptions): Steps<MaxCutResult> {
  const { cuts, tabuMoves, tolerance = DEFAULT_TOLERANCE, seed = 0 } = options;
  checkChoice("cuts", cuts, ["cycles"]);
  if (!cuts) return yield* plainSteps(graph, options);
  const tightening = options.resume?.tightening;
  let capture: (() => LowRankSnapshot) | undefined;
  const plain = yield* plainSteps(graph, {
    ...options,
    onSnapshot(latest) {
      capture = latest;
      options.onSnapshot?.(() => ({ ...latest(), tightening }));
    },
  });
  const base = options.onSnapshot && (capture?.() ?? options.resume);
  const onSnapshot = (latest: () => TighteningSnapshot) =>
    base && options.onSnapshot?.(() => ({ ...base, tightening: latest() }));
  return yield* new CycleTightening(weightTriangle(graph), plain, {
    tolerance,
    seed,
    tabuMoves,
    resume: tightening,
    onSnapshot,
  }).steps();
}

function* plainSteps(graph: GraphInput, options: MaxCutOptions): Steps<MaxCutResult> {
  const began = performance.now();
  const { tabuMoves, tolerance = DEFAULT_TOLERANCE, seed = 0 } = options;
  checkCount("tabuMoves", tabuMoves, 0);
  const weights = weightTriangle(graph);
  const solution = yield* lowRank(maxCutRelaxation(weights), { ...options, tolerance });
  const { method, iterations, objective, bound, gap, duals } = solution;
  const solved = performance.now();
  const block = duals?.semidefinite[0];
  const factor = block?.kind === "factor" ? block : { rank: 0, values: new Float64Array(0) };
  const target = weights.values.every(Number.isInteger) ? Math.floor(objective) : objective;
  const search = findCut(weights, factor, { target, tabuMoves, random: new Random(seed + 1) });
  const cut = yield* relay(
    search,
    () => ({ method, iterations, objective, bound, gap }),
    // The limit on iterations is one on the relaxation.
    (stop: StopReason | undefined) => stop !== undefined && stop !== "iteration_limit",
  );
  const ended = performance.now();
  const timings = { ...solution.timings, cut: (ended - solved) / 1000 };
  return {
    ...solution,
    seconds: (ended - began) / 1000,
    timings,
    incumbent: cut.value,
    assignment: cut.sides,
  };
}
