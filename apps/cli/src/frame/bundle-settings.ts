import type { BundleSettings } from "@minorant/solver";
import { type Command, Option } from "commander";
import { parseCount, parsePositive } from "./command.js";

const PROXIMAL_TERMS = ["identity", "diagonal", "lowRank", "diagonalPlusLowRank", "dense"] as const;
const WEIGHT_RULES = ["descentRate", "helmbergKiwiel", "reversalQuasiNewton"] as const;
const SUM_BUNDLES = { auto: "auto", common: true, separate: false } as const;

export interface SettingFlags {
  readonly maxBundleSize?: number;
  readonly memoryLimit?: number;
  readonly sumBundle?: keyof typeof SUM_BUNDLES;
  readonly proximalTerm?: (typeof PROXIMAL_TERMS)[number];
  readonly weightRule?: (typeof WEIGHT_RULES)[number];
  readonly weight?: number;
}

/** The main settings of the bundle method. */
export function addSettingFlags(command: Command): void {
  const choice = (flag: string, description: string, choices: readonly string[]) =>
    command.addOption(new Option(flag, description).choices(choices));
  command
    .option("--max-bundle-size <count>", "keep at most so many cuts for each function", parseCount)
    .option("--memory-limit <GiB>", "the memory for cuts and their primals (default: 0.125)", parsePositive)
    .option("--weight <number>", "the first weight of the proximal term", parsePositive);
  choice("--sum-bundle <kind>", "whether the functions of a sum share their cuts", Object.keys(SUM_BUNDLES));
  choice("--proximal-term <name>", "the metric of the proximal term", PROXIMAL_TERMS);
  choice("--weight-rule <name>", "the rule that steers the weight", WEIGHT_RULES);
}

export function settingsOf(flags: SettingFlags): BundleSettings {
  const { maxBundleSize, memoryLimit, sumBundle = "auto", proximalTerm, weightRule, weight } = flags;
  const bytes = memoryLimit === undefined ? undefined : memoryLimit * 2 ** 30;
  return { maxBundleSize, memoryLimit: bytes, sumBundle: SUM_BUNDLES[sumBundle], proximalTerm, weightRule, weight };
}
