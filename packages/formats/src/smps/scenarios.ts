import { type ConicProblem, type ScenarioTree, ScenarioTreeBuilder } from "@minorant/problem";
import { quote } from "../input/errors.js";
import type { Lines } from "./lines.js";
import { totalProbability } from "./probabilities.js";
import type { Modification, Targets } from "./targets.js";
import { periodOf } from "./time.js";

interface Scenario {
  readonly name: string;
  readonly probability: number;
  /** For each stage, the scenario that made its node, or −1 for the core. */
  readonly path: readonly number[];
  /** The differences from the core, the inherited ones included. */
  entries: Int32Array;
  values: Float64Array;
}

/** Reads the sections SCENARIOS. A scenario is its parent, or the core, up to the period in which it branches. */
export class ScenarioSections {
  private readonly scenarios: Scenario[] = [];
  private readonly indices = new Map<string, number>();
  /** The differences of the scenario that is being read, and the stage in which it branches. */
  private readonly changes = new Map<number, number>();
  private branch = 1;
  private start = 0;

  constructor(
    private readonly lines: Lines,
    private readonly targets: Targets,
  ) {}

  get isEmpty(): boolean {
    return this.scenarios.length === 0;
  }

  readLine(how: Modification): void {
    const { lines, targets, changes } = this;
    if (/^SC$/i.test(lines.text(0)) && !targets.startsWithColumn) this.open();
    else if (this.isEmpty) lines.fail("Expected SC, a scenario, its parent, its probability and its period.");
    else {
      targets.forEachPair((target, stated) =>
        targets.assign(target, stated, how, (entry, value) => {
          const { sign, shift } = target.parts.find((part) => part.entry === entry) ?? target.parts[0];
          if (value !== (changes.get(entry) ?? sign * target.coreValue + shift)) targets.reveal(target, this.branch);
          changes.set(entry, value);
        }),
      );
    }
  }

  finish(core: ConicProblem): ScenarioTree {
    const { scenarios, targets } = this;
    this.close();
    const probabilities = scenarios.map(({ probability }) => probability);
    totalProbability(this.lines, probabilities, "the scenarios", this.start);
    const builder = new ScenarioTreeBuilder({ core, stages: targets.stages, entries: targets.entries });
    const possible = scenarios.filter(({ probability }) => probability > 0);
    for (const { probability, path, entries, values } of possible) {
      const changes = Array.from(entries, (entry, k) => [entry, values[k]] as const);
      builder.add(probability, path, changes);
    }
    return builder.build(possible.map(({ name }) => name));
  }

  private open(): void {
    const { lines, scenarios, indices } = this;
    const { stages } = this.targets;
    lines.expectFields(
      stages.names.length === 2 ? [4, 5] : [5],
      "SC, a scenario, its parent, its probability and its period",
    );
    if (this.isEmpty) this.start = lines.scanner.position;
    this.close();
    const [name, parentName] = [lines.text(1), lines.text(2)];
    if (indices.has(name)) lines.fail(`The scenario ${quote(name)} is declared twice.`);
    const parent: Scenario | undefined = scenarios[indices.get(parentName) ?? -1];
    if (!parent && !/^['"]?ROOT['"]?$/i.test(parentName)) {
      lines.fail(`Unknown scenario ${quote(parentName)}: a parent is ROOT, or is declared before its children.`);
    }
    // The first period is common to all, also where a file lets its scenarios start there.
    this.branch = Math.max(1, lines.count === 5 ? periodOf(lines, 4, stages) : 1);
    const path = stages.names.map((_, t) => (t >= this.branch ? scenarios.length : (parent?.path[t] ?? -1)));
    parent?.entries.forEach((entry, k) => {
      this.changes.set(entry, parent.values[k]);
    });
    indices.set(name, scenarios.length);
    const probability = lines.probability(3);
    scenarios.push({ name, probability, path, entries: new Int32Array(0), values: new Float64Array(0) });
  }

  private close(): void {
    const last = this.scenarios.at(-1);
    if (!last) return;
    last.entries = Int32Array.from(this.changes.keys());
    last.values = Float64Array.from(this.changes.values());
    this.changes.clear();
  }
}
