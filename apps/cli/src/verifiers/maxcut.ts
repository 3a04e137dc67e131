import { verifyMaxCut } from "@minorant/relaxations";
import { readInput } from "../frame/files.js";
import { graphReader } from "../frame/inputs.js";
import type { Verifier } from "./index.js";

export default ((path, solution, options) => {
  const stored = solution.extras?.assignment;
  const assignment = stored instanceof Float64Array ? stored : undefined;
  return verifyMaxCut(readInput(path, graphReader(options)), { ...solution, assignment }, options);
}) satisfies Verifier;
