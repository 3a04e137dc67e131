import { GrowableArray } from "@minorant/matrix";
import { coreValue, isCost, stageOf } from "./entries.js";
import type { ScenarioTree, StochasticProgram } from "./program.js";

type Frame = Omit<StochasticProgram, "randomness">;

/** @internal Collects scenarios one by one, and keeps only their differences from the core. */
export class ScenarioTreeBuilder {
  private readonly coreValues: Float64Array;
  private readonly weights = new GrowableArray(Float64Array);
  private readonly starts = new GrowableArray(Int32Array);
  private readonly changed = new GrowableArray(Int32Array);
  private readonly values = new GrowableArray(Float64Array);
  private readonly nodes: { numbers: Map<number, number>; path: number[] }[];

  constructor(private readonly frame: Frame) {
    this.coreValues = Float64Array.from(frame.entries, (entry) => coreValue(frame.core, entry));
    this.nodes = frame.stages.names.map(() => ({ numbers: new Map(), path: [] }));
    this.starts.push(0);
  }

  /** `path` has a label for each stage. Scenarios with the same label share that stage's node. */
  add(weight: number, path: ArrayLike<number>, changes: Iterable<readonly [entry: number, value: number]>): void {
    for (const [entry, value] of changes) this.change(entry, value);
    this.close(weight, path);
  }

  /** `add` for a scenario that is given by the values of all entries. */
  addValues(weight: number, path: ArrayLike<number>, values: Float64Array): void {
    for (let entry = 0; entry < values.length; entry++) this.change(entry, values[entry]);
    this.close(weight, path);
  }

  private change(entry: number, value: number): void {
    if (value === this.coreValues[entry]) return;
    this.changed.push(entry);
    this.values.push(value);
  }

  private close(weight: number, path: ArrayLike<number>): void {
    this.weights.push(weight);
    this.nodes.forEach((stage, t) => {
      if (!stage.numbers.has(path[t])) stage.numbers.set(path[t], stage.numbers.size);
      stage.path.push(stage.numbers.get(path[t]) as number);
    });
    this.starts.push(this.changed.length);
  }

  /** The weights are divided by their sum. */
  build(names?: readonly string[]): ScenarioTree {
    return this.withExpectedCosts(this.collect(names));
  }

  private collect(names?: readonly string[]): ScenarioTree {
    const weights = this.weights.toArray();
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    return {
      probabilities: weights.map((weight) => weight / total),
      nodes: this.nodes.map(({ path }) => Int32Array.from(path)),
      starts: this.starts.toArray(),
      changed: this.changed.toArray(),
      values: this.values.toArray(),
      ...(names && { names }),
    };
  }

  /** A cost that is not yet known when its variable is chosen is replaced by its expectation at that node. */
  private withExpectedCosts(tree: ScenarioTree): ScenarioTree {
    const { entries, stages } = this.frame;
    const { probabilities, nodes, starts, changed, values } = tree;
    const isShared = this.nodes.map(({ numbers }) => numbers.size < probabilities.length);
    const early = entries.flatMap((entry, e) => (isCost(entry) && isShared[stageOf(stages, entry)] ? [e] : []));
    if (early.length === 0) return tree;
    const changesOf = (s: number) =>
      new Map(Array.from(changed.subarray(starts[s], starts[s + 1]), (e, k) => [e, values[starts[s] + k]]));
    // A running mean stays exact where all the values are equal.
    const means = early.map((e) => new Float64Array(this.nodes[stageOf(stages, entries[e])].numbers.size));
    const masses = means.map((mean) => mean.slice());
    const nodeOf = (e: number, s: number) => nodes[stageOf(stages, entries[e])][s];
    probabilities.forEach((probability, s) => {
      const changes = changesOf(s);
      early.forEach((e, k) => {
        const node = nodeOf(e, s);
        masses[k][node] += probability;
        means[k][node] += ((changes.get(e) ?? this.coreValues[e]) - means[k][node]) * (probability / masses[k][node]);
      });
    });
    const builder = new ScenarioTreeBuilder(this.frame);
    probabilities.forEach((probability, s) => {
      const changes = changesOf(s);
      for (const [k, e] of early.entries()) changes.set(e, means[k][nodeOf(e, s)]);
      const path = nodes.map((stage) => stage[s]);
      builder.add(probability, path, changes);
    });
    return builder.collect(tree.names);
  }
}
