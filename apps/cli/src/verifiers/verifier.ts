import type { StoredSolution } from "@minorant/formats";

import type { Verification } from "@minorant/solver";
import type { GraphFlags, ProblemFlags } from "../frame/inputs.js";

export type VerifyFlags = ProblemFlags & GraphFlags & { readonly command?: string };

/** Checks a stored solution against the file at `path`. */
export type Verifier = (
  path: string,
  solution: StoredSolution,
  options: VerifyFlags & { readonly tolerance: number },
) => Verification | Promise<Verification>;
