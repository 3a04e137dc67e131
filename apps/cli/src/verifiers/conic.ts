import { verify } from "@minorant/solver";
import { readInput } from "../frame/files.js";
import { problemReader } from "../frame/inputs.js";
import type { Verifier } from "./verifier.js";

export default ((path, solution, options) => {
  const problem = readInput(path, problemReader(options));
  // A search over integers leaves no proof of infeasibility, but a feasible point refutes it.
  const isUnproven = solution.status === "infeasible" && solution.x && !solution.dualRay;
  if (isUnproven && verify(problem, { status: "interrupted", x: solution.x }, options).holds) {
    return { holds: false, failures: ["The solution's own point is feasible."], confirmed: [], unchecked: [] };
  }
  if (solution.extras?.relaxed !== true) return verify(problem, solution, options);
  const verification = verify({ ...problem, integers: [] }, solution, options);
  return { ...verification, unchecked: [...verification.unchecked, "Integrality: the run had --relax."] };
}) satisfies Verifier;
