import type { ConicProblem } from "@minorant/problem";
import { Draft } from "../draft.js";
import type { ReadOptions, Source } from "../input/options.js";
import { readNumbers, scanNumbers } from "./numbers.js";

/** Reads `n`, `c` and all of `Q` as the problem: maximise x'Qx/2 + c'x on [0, 1]ⁿ. */
export function readBoxQp(source: Source, options?: ReadOptions): ConicProblem {
  const scanner = scanNumbers(source, options);
  const n = scanner.size("variables", 1);
  scanner.claim(n * n, "entries of Q", "entries");
  const costs = readNumbers(scanner, n, "cost");
  const q = readNumbers(scanner, n * n, "value of Q");
  scanner.endFile("Q");
  const draft = new Draft(scanner);
  draft.sense = "maximize";
  for (let j = 0; j < n; j++) {
    draft.costs[draft.addVariable(0, 1)] = costs[j];
    // x'Qx depends only on the symmetric part of Q.
    for (let i = j; i < n; i++) draft.quadratic.add(i, j, q[i * n + j] / 2 + q[j * n + i] / 2);
  }
  return draft.finish();
}
