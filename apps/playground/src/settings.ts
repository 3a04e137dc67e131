/** What can be done with a file. Each is a command of the command line. */
export const KINDS = {
  conic: "Solve a convex or integer problem",
  blocks: "Bound a model by its blocks or scenarios",
  maxcut: "Max-cut of a graph",
  theta: "Lovász number of a graph",
  tsp: "Bound a travelling salesman tour",
  cover: "Bound set covering",
  gap: "Bound generalised assignment",
  boxqp: "Bound a box QP",
  qqp: "Bound a nonconvex QP",
  function: "Minimise a script's function",
} as const;

export type Kind = keyof typeof KINDS;

/** One that is absent has its default. */
export interface Settings {
  /** By default the content of the file decides. */
  readonly kind?: Kind;
  readonly method?: "interior" | "lowrank" | "bundle" | "simplex";
  readonly relax?: boolean;
  readonly cycles?: boolean;
  readonly complement?: boolean;
  readonly header?: "yes" | "no";
  readonly sumRepeats?: boolean;
  readonly layout?: "rows" | "columns";
  readonly sample?: number;
  readonly tolerance?: number;
  readonly timeLimit?: number;
}

/** A module is code, and so is known by its name alone. */
export function isModule(name: string): boolean {
  return /\.m?js$/i.test(name);
}

/** A `.dec` file, which goes with a model. */
export function isPartition(name: string): boolean {
  return /\.dec(\.\w+)?$/i.test(name);
}
