import type { ScenarioTree } from "./program.js";

/**
 * Where the copies of the core's variables, or of its rows, lie in the deterministic equivalent. `stages` gives the stage
 * of each, as `program.stages.variables` does.
 * @internal
 */
export class TreeLayout {
  readonly count: number = 0;
  /** For each stage, the first scenario of each node. */
  private readonly firstScenarios: number[][];
  private readonly sizes: Int32Array;
  private readonly starts: number[] = [];
  /** The place of each member among those of its stage. */
  private readonly places: Int32Array;

  constructor(
    private readonly stages: Int32Array,
    private readonly tree: ScenarioTree,
  ) {
    this.sizes = new Int32Array(tree.nodes.length);
    this.places = stages.map((stage) => this.sizes[stage]++);
    this.firstScenarios = tree.nodes.map((nodes) => {
      const first: number[] = [];
      for (let s = 0; s < nodes.length; s++) first[nodes[s]] ??= s;
      return first;
    });
    for (const [stage, size] of this.sizes.entries()) {
      this.starts.push(this.count);
      this.count += size * this.firstScenarios[stage].length;
    }
  }

  /** The index of the copy of a member of the core that a scenario uses. */
  indexOf(member: number, scenario: number): number {
    const stage = this.stages[member];
    return this.starts[stage] + this.tree.nodes[stage][scenario] * this.sizes[stage] + this.places[member];
  }

  /** Whether no earlier scenario uses that copy. */
  isNew(member: number, scenario: number): boolean {
    const stage = this.stages[member];
    return this.firstScenarios[stage][this.tree.nodes[stage][scenario]] === scenario;
  }

  copiesOf(member: number): number {
    return this.firstScenarios[this.stages[member]].length;
  }

  /** The names of all copies, from those of the core. */
  name(names: readonly string[]): string[] {
    const all = new Array<string>(this.count).fill("");
    this.stages.forEach((stage, member) => {
      for (const s of this.firstScenarios[stage]) {
        all[this.indexOf(member, s)] =
          stage === 0 ? names[member] : `${names[member]}@${this.tree.names?.[s] ?? s + 1}`;
      }
    });
    return all;
  }
}
