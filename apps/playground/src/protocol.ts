// The messages between the page and its worker. A worker does one run.
import type { BlockPattern, Labels, Outcome } from "@minorant/app-common";
import type { Progress } from "@minorant/core";
import type { Kind, Settings } from "./settings.js";

/** The problem's file, and those that go with it: a `.dec` file, or the other two of SMPS. */
export interface Chosen {
  readonly file: File;
  readonly companions: readonly File[];
}

export type Request = (Chosen & { readonly settings: Settings }) | "stop";

/** Edges or nodes in one style. */
export interface Layer {
  readonly label: string;
  /** Classes of the page's style sheet. */
  readonly style: string;
  readonly shape: "edges" | "nodes";
  /** Two nodes for each edge, or one for each node. */
  readonly nodes: readonly number[];
  /** Relative to the usual width. */
  readonly weight: number;
}

export interface Picture {
  readonly title: string;
  /** x and y of each node, in any unit. */
  readonly points: Float64Array;
  /** From the back to the front. */
  readonly layers: readonly Layer[];
}

export type Reply =
  | { readonly type: "kind"; readonly kind: Kind }
  | { readonly type: "read"; readonly size: string }
  | { readonly type: "warning"; readonly message: string }
  | { readonly type: "progress"; readonly history: readonly Progress[]; readonly labels: Labels }
  | { readonly type: "picture"; readonly picture: Picture }
  | { readonly type: "pattern"; readonly pattern: BlockPattern }
  | { readonly type: "printed"; readonly text: string }
  /** A script has run to its end, and has left nothing to solve. */
  | { readonly type: "ended" }
  | { readonly type: "failed"; readonly message: string; readonly line?: number }
  | Finished;

export interface Finished {
  readonly type: "finished";
  readonly outcome: Outcome;
  readonly history: readonly Progress[];
  /** What was solved: the chosen file, or the problem that a script has exported. */
  readonly problem: File;
  /** The files that `--solution` and `--report` would write. */
  readonly solution: Blob;
  readonly report: Blob;
}
