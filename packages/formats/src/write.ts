import { InputError } from "@minorant/core";
import type { ConicProblem } from "@minorant/problem";
import { writeCbf } from "./cbf/write.js";
import type { ProblemFormat } from "./detect.js";
import { writeJson } from "./json/problem.js";
import { writeLp } from "./lp/write.js";
import { type MpsWriteOptions, writeMps } from "./mps/write.js";
import { writeSdpa } from "./sdpa/write.js";

const WRITERS = { sdpa: writeSdpa, mps: writeMps, lp: writeLp, cbf: writeCbf, json: writeJson };

/** Writes a problem in a format that is chosen at run time. QPLIB is only read. */
export function writeProblem(problem: ConicProblem, format: ProblemFormat, options: MpsWriteOptions = {}): string {
  if (format === "qplib" || !Object.hasOwn(WRITERS, format)) {
    throw new InputError(`The format to write must be one of ${Object.keys(WRITERS).join(", ")}, but it is ${format}.`);
  }
  return WRITERS[format](problem, options);
}
