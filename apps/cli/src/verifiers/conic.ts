import { verify } from "@minorant/solver";
import { readInput } from "../frame/files.js";
import { problemReader } from "../frame/inputs.js";
import type { Verifier } from "./index.js";

export default ((path, solution, options) => {
  const problem = readInput(path, problemReader(options));
  if (solution.extras?.relaxed !== true) return verify(problem, solution, options);
  const verification = verify({ ...problem, integers: [] }, solution, options);
  return { ...verification, unchecked: [...verification.unchecked, "Integrality: the run had --relax."] };
}) satisfies Verifier;
