import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "@minorant/core";
import { writeSdpa } from "@minorant/formats";
import type { ConicProblem } from "@minorant/problem";
import type { Benchmark } from "../benchmark.js";
import {
  asMatrixVariable,
  banded,
  bisection,
  clustering,
  completion,
  lovaszNumber,
  lyapunov,
  maxCut,
  rotations,
  truss,
} from "../instances/semidefinite.js";
import { type Entrant, runRace } from "../rivals.js";

const DEFAULT_LIMIT = 20;

interface ProblemClass {
  /** `#` stands for the size. */
  readonly title: string;
  /** One at which the faster peer needs half a second or more, so that the start of a process does not decide. */
  readonly size: number;
  make(size: number): ConicProblem;
  /** Whether Minorant reads it as a matrix variable. The peers take only the inequality. */
  readonly isMatrixVariable?: boolean;
}

export const CLASSES: Readonly<Record<string, ProblemClass>> = {
  maxcut: { title: "Max-cut, # nodes", size: 1500, make: maxCut },
  variable: { title: "Max-cut as a matrix variable, # nodes", size: 800, make: maxCut, isMatrixVariable: true },
  bisection: { title: "Bisection, # nodes", size: 600, make: bisection },
  theta: { title: "Lovász number, # nodes, density 0.1", size: 300, make: (size) => lovaszNumber(size, 0.1) },
  completion: { title: "Matrix completion, order #", size: 150, make: completion },
  rotations: { title: "A chain of # rotations", size: 500, make: rotations },
  clustering: { title: "k-means, # points", size: 100, make: clustering },
  dense: { title: "Lovász number, # nodes, density 0.5", size: 160, make: (size) => lovaszNumber(size, 0.5) },
  banded: { title: "A banded inequality, order #", size: 1500, make: banded },
  truss: { title: "Truss design, a grid of side #", size: 15, make: truss },
  lyapunov: { title: "Lyapunov inequalities, order #", size: 50, make: lyapunov },
};

/** For NAME or NAME:SIZE. */
function entrant(arg: string): Entrant {
  const [, key = "", given] = /^([a-z]+)(?::([2-9]|[1-9]\d+))?$/.exec(arg) ?? [];
  if (!Object.hasOwn(CLASSES, key)) {
    const names = Object.keys(CLASSES).join(", ");
    throw new InputError(`Expected one of ${names}, perhaps with a size as in maxcut:500, but got "${arg}".`);
  }
  const { title, make, isMatrixVariable, size: usual } = CLASSES[key];
  const size = Number(given ?? usual);
  return {
    name: title.replace("#", String(size)),
    files(folder) {
      const problem = make(size);
      const [sdpa, cbf] = [join(folder, "problem.dat-s"), join(folder, "problem.cbf")];
      writeFileSync(sdpa, writeSdpa(problem));
      if (!isMatrixVariable) return [sdpa];
      writeFileSync(cbf, asMatrixVariable(problem));
      return [sdpa, cbf];
    },
  };
}

export const semidefinite: Benchmark = {
  name: "semidefinite",
  summary: `The same race on one generated problem of each class. Arguments: CLASS or CLASS:SIZE, seconds (${DEFAULT_LIMIT})`,
  run(args) {
    const limit = Number(args.find((arg) => Number(arg) > 0) ?? DEFAULT_LIMIT);
    const given = args.filter((arg) => !(Number(arg) > 0)).flatMap((arg) => arg.split(","));
    runRace((given.length > 0 ? given : Object.keys(CLASSES)).map(entrant), limit);
  },
};
