import { verifyLovaszTheta } from "@minorant/relaxations";
import { readInput } from "../frame/files.js";
import { graphReader } from "../frame/inputs.js";
import type { Verifier } from "./verifier.js";

export default ((path, solution, options) => {
  const complement = solution.extras?.complement === true;
  return verifyLovaszTheta(readInput(path, graphReader(options)), solution, {
    tolerance: options.tolerance,
    complement,
  });
}) satisfies Verifier;
