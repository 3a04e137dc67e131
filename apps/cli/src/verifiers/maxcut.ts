import { verifyMaxCut, type WeightedCycle } from "@minorant/relaxations";
import { readInput } from "../frame/files.js";
import { graphReader } from "../frame/inputs.js";
import type { Verifier } from "./verifier.js";

export default ((path, solution, options) => {
  const stored = solution.extras?.assignment;
  const assignment = stored instanceof Float64Array ? stored : undefined;
  return verifyMaxCut(
    readInput(path, graphReader(options)),
    { ...solution, assignment, cycles: readCycles(solution.extras?.cycles) },
    options,
  );
}) satisfies Verifier;

/** Whatever is malformed becomes a cycle that the check refuses. */
function readCycles(stored: unknown): WeightedCycle[] | undefined {
  if (stored === undefined) return undefined;
  const list = (numbers: unknown) => (numbers instanceof Float64Array ? Array.from(numbers) : []);
  const entries: unknown[] = Array.isArray(stored) || stored instanceof Float64Array ? Array.from(stored) : [stored];
  return entries.map((entry) => {
    const { nodes, signs, multiplier } = Object(entry) as Record<string, unknown>;
    return { nodes: list(nodes), signs: list(signs), multiplier: typeof multiplier === "number" ? multiplier : NaN };
  });
}
