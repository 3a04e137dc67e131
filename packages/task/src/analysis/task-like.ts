import type { RunCallbacks } from "@minorant/integer";
import type { ConicProblem } from "@minorant/problem";
import type { Inspection } from "@minorant/solver";
import type { Parameters } from "../parameters.js";
import type { Coefficients, QuadraticTerms } from "../parts/coefficients.js";
import type { Cones } from "../parts/cones.js";
import type { Indicators, OrderedSets } from "../parts/logic.js";
import type { Constraints, Variables } from "../parts/scalars.js";
import type { Inequalities, MatrixVariables } from "../parts/semidefinite.js";
import type { TaskSolution } from "../solution.js";

/** What the analyses need of a `Task`, which calls them: they copy it, change the copy and solve that. */
export interface TaskLike {
  sense: ConicProblem["sense"];
  offset: number;
  readonly variables: Variables;
  readonly constraints: Constraints;
  readonly matrix: Coefficients;
  readonly quadratic: QuadraticTerms;
  readonly cones: Cones;
  readonly matrixVariables: MatrixVariables;
  readonly inequalities: Inequalities;
  readonly sets: OrderedSets;
  readonly indicators: Indicators;
  readonly parameters: Parameters;
  clone(): this;
  toProblem(): ConicProblem;
  inspect(): Inspection;
  optimizeAsync(callbacks: RunCallbacks): Promise<TaskSolution>;
}
