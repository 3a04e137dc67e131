import type { CommandDefinition } from "../frame/command.js";

export interface ListedCommand {
  readonly name: string;
  readonly summary: string;
  /** It is for our own programs, and may change with them. */
  readonly isHidden?: boolean;
  /** Only the command that is asked for gets loaded, which keeps the start short. */
  readonly load: () => Promise<{ default: CommandDefinition }>;
}

export const COMMANDS: readonly ListedCommand[] = [
  {
    name: "solve",
    summary: "Solve an SDPA, MPS, QPS, LP, CBF, QPLIB or JSON problem",
    load: () => import("./solve.js"),
  },
  {
    name: "minimize",
    summary: "Minimise the convex function of an ES module or of another program",
    load: () => import("./minimize.js"),
  },
  {
    name: "maxcut",
    summary: "Bound the maximum cut of a graph, and find a good one",
    load: () => import("./maxcut.js"),
  },
  { name: "theta", summary: "Compute the Lovász number of a graph", load: () => import("./theta.js") },
  {
    name: "relax",
    summary: "Bound a hard problem by its Lagrangian dual, and find a good solution",
    load: () => import("./relax.js"),
  },
  {
    name: "decompose",
    summary: "Bound a model with blocks, or a stochastic program, and find a good solution",
    load: () => import("./decompose.js"),
  },
  {
    name: "verify",
    summary: "Check a stored solution against its problem, without solving",
    load: () => import("./verify.js"),
  },
  { name: "inspect", summary: "Show a problem's sizes, structure and scaling", load: () => import("./inspect.js") },
  { name: "convert", summary: "Write a problem in another format", load: () => import("./convert.js") },
  { name: "worker", summary: "Serve evaluations and solves for other machines", load: () => import("./worker.js") },
];
