import { checkChoice, checkLimit, checkPositive, InputError } from "@minorant/core";
import {
  ActiveSetSolver,
  InteriorPointSolver,
  type ModelBlock,
  PolyhedralSolver,
  ProjectedGradientSolver,
  type SubproblemSolver,
} from "@minorant/qp";
import type { ProximalTerm, StepReport, WeightRule } from "./interfaces.js";
import { fixedMetric } from "./proximal/fixed.js";
import { VariableMetric } from "./proximal/variable.js";
import type { Grouping, SumBundleOptions } from "./terms/groups.js";
import type { SumModel } from "./terms/sum-model.js";
import { descentRateRule } from "./weights/descent-rate.js";
import { HelmbergKiwielRule } from "./weights/helmberg-kiwiel.js";
import { ReversalQuasiNewtonRule } from "./weights/reversal.js";

/** The stiff directions of a low-rank metric. Each adds a row to the subproblem's factor. */
const LOW_RANK = 12;

const PROXIMAL_TERMS = {
  identity: () => fixedMetric(),
  diagonal: () => new VariableMetric({ scales: true, rank: 0 }),
  lowRank: () => new VariableMetric({ scales: false, rank: LOW_RANK }),
  diagonalPlusLowRank: () => new VariableMetric({ scales: true, rank: LOW_RANK }),
  dense: () => new VariableMetric({ scales: true, rank: Infinity }),
} satisfies Record<string, () => ProximalTerm>;

const WEIGHT_RULES = {
  descentRate: () => descentRateRule,
  helmbergKiwiel: () => new HelmbergKiwielRule(),
  reversalQuasiNewton: () => new ReversalQuasiNewtonRule(),
} satisfies Record<string, () => WeightRule>;

function solverByCones(): SubproblemSolver {
  const [polyhedral, conic] = [new PolyhedralSolver(), new ProjectedGradientSolver()];
  const isConic = ({ secondOrder, semidefinite }: ModelBlock) => secondOrder?.length || semidefinite?.length;
  return { solve: (subproblem) => (subproblem.blocks.some(isConic) ? conic : polyhedral).solve(subproblem) };
}

const SUBPROBLEM_SOLVERS = {
  auto: solverByCones,
  activeSet: () => new ActiveSetSolver(),
  interiorPoint: () => new InteriorPointSolver({ kkt: "direct" }),
  iterativeInteriorPoint: () => new InteriorPointSolver({ kkt: "iterative" }),
} satisfies Record<string, () => SubproblemSolver>;

/** How the method works. The defaults suit most problems. */
export interface BundleSettings {
  /** The most cuts in each function's model, 2 or more. By default twice the function's dimension plus 20, within a memory budget. */
  readonly maxBundleSize?: number;
  /** Whether many oracles share one bundle. `auto` (the default) forms groups only where a model for each would not pay. */
  readonly sumBundle?: "auto" | boolean | SumBundleOptions;
  /** The bytes that the oracles' cuts and their primals may take. 128 MiB by default. */
  readonly memoryLimit?: number;
  /** The metric of the proximal term. All but `identity` are learnt during the run. `diagonal` by default. */
  readonly proximalTerm?: keyof typeof PROXIMAL_TERMS | ProximalTerm;
  /** `descentRate` by default. */
  readonly weightRule?: keyof typeof WEIGHT_RULES | WeightRule;
  /** The weight of the next subproblem. By default the first one is scaled from the first evaluation. */
  readonly weight?: number;
  /** Limits on the rule's weights. Only the proof of optimality goes below `minWeight`. */
  readonly minWeight?: number;
  readonly maxWeight?: number;
  /** `auto` (the default) takes the active-set method or coordinate ascent if all models are polyhedral, and else the cheaper of projected gradients and interior points. */
  readonly subproblemSolver?: keyof typeof SUBPROBLEM_SOLVERS | SubproblemSolver;
  /** Holds variables at strongly active bounds until the next descent step. False by default. */
  readonly fixActiveBounds?: boolean;
}

/** In bytes. With the copies that a subproblem makes and the garbage between collections, a run needs about twice this. */
const DEFAULT_MEMORY_LIMIT = 2 ** 27;

/** Checked settings, with the parts that they name. */
export class Settings {
  readonly given: BundleSettings;
  readonly proximalTerm: ProximalTerm;
  readonly subproblemSolver: SubproblemSolver;
  /** For the subproblems that only look for a bound, so that they leave the other solver's state alone. */
  readonly boundSolver: SubproblemSolver;
  readonly fixActiveBounds: boolean;
  private readonly weightRule: WeightRule;

  /** Parts that `changes` does not name keep their state from `previous`. */
  constructor(changes: BundleSettings, previous?: Settings) {
    const given = { ...previous?.given, ...changes };
    const { sumBundle, minWeight = 0, maxWeight = Infinity } = given;
    checkLimit("maxBundleSize", given.maxBundleSize, 2);
    checkPositive("memoryLimit", given.memoryLimit === Infinity ? undefined : given.memoryLimit);
    checkPositive("weight", given.weight);
    checkPositive("minWeight", minWeight || undefined);
    checkPositive("maxWeight", maxWeight === Infinity ? undefined : maxWeight);
    if (!(minWeight <= maxWeight)) throw new InputError(`minWeight ${minWeight} is above maxWeight ${maxWeight}.`);
    if (typeof sumBundle === "object" && sumBundle !== null) {
      checkLimit("localModels", sumBundle.localModels ?? Number.NaN, 0);
      checkLimit("maxBundleSize", sumBundle.maxBundleSize, 2);
    } else if (typeof sumBundle !== "boolean") checkChoice("sumBundle", sumBundle, ["auto", "true", "false"]);
    this.given = given;
    this.fixActiveBounds = given.fixActiveBounds ?? false;
    this.proximalTerm = part(
      "proximalTerm",
      changes.proximalTerm ?? previous?.proximalTerm ?? "diagonal",
      PROXIMAL_TERMS,
      "metric",
    );
    this.weightRule = part(
      "weightRule",
      changes.weightRule ?? previous?.weightRule ?? "descentRate",
      WEIGHT_RULES,
      "next",
    );
    const solver = changes.subproblemSolver ?? previous?.subproblemSolver ?? "auto";
    this.subproblemSolver = part("subproblemSolver", solver, SUBPROBLEM_SOLVERS, "solve");
    this.boundSolver = part("subproblemSolver", given.subproblemSolver ?? "auto", SUBPROBLEM_SOLVERS, "solve");
  }

  /** Decides which of the sum's terms share a bundle. */
  arrange(sum: SumModel): void {
    const { sumBundle = "auto", maxBundleSize } = this.given;
    const localModels = sumBundle === "auto" ? sumBundle : sumBundle ? 0 : Infinity;
    const grouping = typeof sumBundle === "object" ? sumBundle : ({ localModels } as Grouping);
    sum.arrange({ maxBundleSize, ...grouping });
  }

  get memoryLimit(): number {
    return this.given.memoryLimit ?? DEFAULT_MEMORY_LIMIT;
  }

  /** Whether the weight is steered so that the predicted descent stays near the true gap. */
  get tracksGap(): boolean {
    return this.weightRule === descentRateRule && !this.given.minWeight;
  }

  limitWeight(weight: number): number {
    return Math.min(Math.max(weight, this.given.minWeight ?? 0), this.given.maxWeight ?? Infinity);
  }

  nextWeight(report: StepReport): number {
    const weight = this.weightRule.next(report);
    if (weight > 0 && weight < Infinity) return weight;
    throw new InputError(`The weight rule returned ${weight}, and not a positive number.`);
  }
}

function part<Part extends object>(
  name: string,
  choice: string | Part,
  known: Record<string, () => Part>,
  method: keyof Part & string,
): Part {
  if (typeof choice === "string") {
    checkChoice(name, choice, Object.keys(known));
    return known[choice]();
  }
  if (typeof choice[method] !== "function")
    throw new InputError(`The option ${name} needs a name, or an object with the method ${method}.`);
  return choice;
}
