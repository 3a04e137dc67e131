import { RunMonitor, relativeGap } from "@minorant/core";
import { objectiveAt, type Verification } from "@minorant/problem";
import { type BlockOptions, type DecomposeInput, structureOf } from "./input.js";
import { reducedCostsOf } from "./master/dual-function.js";
import { BlockSolver, needsHighs } from "./oracles/block-solver.js";
import type { SolveAnswer, SolveTask } from "./oracles/tasks.js";
import type { DecomposeResult, Multipliers } from "./result.js";
import { valueAt, violationAt } from "./structure/check-point.js";
import { classesOfEqualBlocks } from "./structure/equal-blocks.js";
import { masterShare } from "./structure/master-bound.js";
import { withMasterRows } from "./structure/master-rows.js";
import { fromResult } from "./structure/multipliers.js";
import type { Block, Structure } from "./structure/structure.js";
import { pick } from "./vectors.js";

/** The options of the run that chose its blocks, and the largest relative error that passes, which is 1e-6 by default. */
export interface VerifyDecompositionOptions extends BlockOptions {
  readonly tolerance?: number;
}

type Claims = Partial<Pick<DecomposeResult, "status" | "objective" | "incumbent" | "gap" | "x" | "multipliers">>;

const DEFAULT_TOLERANCE = 1e-6;
/** A block is searched again with these efforts, for as long as the bound is neither confirmed nor refuted. */
const EFFORTS = [1, 16, 256];
/** The multipliers are sums of many rounded terms, so their costs count as this much noisier than others. */
const NOISIER = 10;

/**
 * Checks a result on the original data. The incumbent must be feasible and have its value. The bound is computed again,
 * by solving every block from scratch at the multipliers.
 */
export async function verifyDecomposition(
  input: DecomposeInput,
  claims: Claims,
  options: VerifyDecompositionOptions = {},
): Promise<Verification> {
  const monitor = new RunMonitor({ tolerance: options.tolerance });
  const { tolerance = DEFAULT_TOLERANCE } = options;
  const structure = structureOf(input, options);
  const findings = { failures: [] as string[], confirmed: [] as string[], unchecked: [] as string[] };
  const { status, objective, incumbent, gap, x, multipliers } = claims;
  if (x) {
    const fault = faultOfIncumbent(structure, x, incumbent, tolerance);
    if (fault) findings.failures.push(fault);
    else
      findings.confirmed.push(`The solution is feasible, and its value is ${structure.sign * valueAt(structure, x)}.`);
  } else if (Number.isFinite(incumbent))
    findings.failures.push("There is an incumbent, but no solution that has its value.");
  if (objective !== undefined && Number.isFinite(objective)) {
    const [kind, sentence] = await judgeBound(structure, objective, multipliers, tolerance, monitor);
    findings[kind].push(sentence);
  }
  const trueGap = relativeGap(incumbent ?? Number.NaN, objective ?? Number.NaN);
  if (findings.failures.length === 0 && gap !== undefined && Math.abs(gap - trueGap) > tolerance)
    findings.failures.push(`The gap between the bound and the solution is ${trueGap}, and not ${gap}.`);
  if (status === "optimal" && !Number.isFinite(objective ?? 0))
    findings.failures.push("The status is optimal, but there is no bound.");
  else if (status === "optimal" && !(trueGap <= tolerance))
    findings.unchecked.push("The result has no proof that other multipliers give no better bound.");
  if (status === "infeasible" && x) findings.failures.push("The status is infeasible, but there is a solution.");
  else if ((status === "unbounded" || status === "dual_infeasible") && Number.isFinite(objective))
    findings.failures.push(`The status is ${status}, but there is a finite bound.`);
  else if (status === "infeasible" || status === "unbounded" || status === "dual_infeasible") {
    findings.unchecked.push(`The result has no proof of the status ${status}.`);
  }
  return { holds: findings.failures.length === 0, ...findings };
}

function faultOfIncumbent(
  structure: Structure,
  x: Float64Array,
  claimed: number | undefined,
  tolerance: number,
): string | undefined {
  if (x.length !== structure.dimension)
    return `The solution has ${x.length} values, but there are ${structure.dimension} variables.`;
  const value = structure.sign * valueAt(structure, x);
  const differs = claimed !== undefined && !(relativeGap(value, claimed) <= tolerance);
  return (
    violationAt(structure, x, tolerance) ??
    (differs ? `The solution has the value ${value}, and not ${claimed}.` : undefined)
  );
}

async function judgeBound(
  structure: Structure,
  claimed: number,
  given: Multipliers | undefined,
  tolerance: number,
  monitor: RunMonitor,
): Promise<["failures" | "confirmed" | "unchecked", string]> {
  if (!given) return ["failures", "There is a bound, but no multipliers that give it."];
  if (!fits(structure, given)) return ["failures", "The multipliers do not fit these blocks."];
  const { sign } = structure;
  const multipliers = fromResult(structure, given);
  const { blocks } = withMasterRows(structure);
  const solver = await BlockSolver.create(blocks, needsHighs(structure));
  const allowance = tolerance * (1 + Math.abs(claimed));
  const gap = allowance / 2 / blocks.reduce((sum, { weight }) => sum + weight, 0);
  const { constant, task } = masterShare(structure, multipliers);
  const ofMaster =
    constant + (solver.solve({ ...task, costSize: NOISIER * (task.costSize ?? 0) }) as SolveAnswer).bound;
  const classes = classesOfEqualBlocks(blocks);
  let [least, most] = [0, 0];
  for (const effort of EFFORTS) {
    [least, most] = [ofMaster, ofMaster];
    for (const [k, ...others] of classes) {
      await monitor.pause();
      const priced = pricedTask(blocks[k], k, multipliers);
      const { bound, points, ray } = solver.solve({ ...priced, gap, effort }) as SolveAnswer;
      const factor = (1 + others.length) * blocks[k].weight;
      least += factor * bound;
      most +=
        factor *
        (points[0]
          ? objectiveAt({ ...blocks[k].problem, costs: priced.costs }, points[0])
          : ray
            ? -Infinity
            : Infinity);
    }
    if (least >= sign * claimed - allowance) return ["confirmed", `The multipliers give the bound ${sign * least}.`];
    if (!(most >= sign * claimed - allowance))
      return ["failures", `The multipliers give only the bound ${sign * least}, and not ${claimed}.`];
  }
  return ["unchecked", `The blocks are too hard to confirm more than the bound ${sign * least}.`];
}

function fits({ blocks, whole }: Structure, { rows, copies }: Multipliers): boolean {
  const has = (prices: ArrayLike<number> | undefined, length: number) =>
    prices?.length === length && Array.from(prices).every(Number.isFinite);
  const fitCopies = copies?.length === blocks.length && blocks.every((block, k) => has(copies[k], block.copies.length));
  return fitCopies && has(rows, whole?.problem.rows.lower.length ?? 0);
}

/** The block with the prices of the linking rows taken off its costs, and those of its copies added. */
function pricedTask({ problem, weight, linking, linkingRows }: Block, k: number, { rows, copies }: Multipliers) {
  const prices = pick(rows, linkingRows).map((price) => price / weight);
  const { reduced, sizes } = linking
    ? reducedCostsOf({ matrix: linking, costs: problem.costs }, prices)
    : { reduced: problem.costs.slice(), sizes: problem.costs.map(Math.abs) };
  copies[k].forEach((price, j) => {
    reduced[j] += price / weight;
    sizes[j] += Math.abs(price / weight);
  });
  const costSize = NOISIER * sizes.reduce((sum, size) => sum + size, 0);
  return { kind: "solve", target: k, costs: reduced, costSize } satisfies Partial<SolveTask>;
}
