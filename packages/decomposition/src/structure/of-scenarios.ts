import { SparseBuilder } from "@minorant/matrix";
import {
  type ConicProblem,
  createProblem,
  deterministicEquivalent,
  type ScenarioTree,
  type StochasticProgram,
  scenarioProblem,
  TreeLayout,
} from "@minorant/problem";
import { areEqual, pick, range } from "../vectors.js";
import { Cutter, normalized, type Selection } from "./restrict.js";
import type { Block, Structure } from "./structure.js";

/** A subtree of more rows is split further, as long as the master keeps at most so many columns. */
const LARGE_BLOCK = 5000;
const LARGE_MASTER = 1000;
/** In blocks. */
const CHECK_INTERVAL = 512;

/**
 * The first stage that belongs to the blocks. With integers it is the last, so each block is one scenario. Otherwise
 * it is as early as the blocks' size allows, because Benders' method is fastest with a small master.
 */
export function firstStageOfBlocks({ core, stages }: StochasticProgram, tree: ScenarioTree): number {
  const last = stages.names.length - 1;
  if (core.integers.length > 0) return last;
  const nodes = tree.nodes.map((path) => path.reduce((most, node) => Math.max(most, node), 0) + 1);
  const copies = (members: Int32Array, counts: (stage: number) => boolean) =>
    members.reduce((sum, stage) => sum + (counts(stage) ? nodes[stage] : 0), 0);
  let first = 1;
  while (first < last) {
    const isLarge = copies(stages.rows, (stage) => stage >= first) > LARGE_BLOCK * nodes[first];
    const hasRoom = copies(stages.variables, (stage) => stage <= first) <= LARGE_MASTER;
    if (nodes[first] > 1 && !(isLarge && hasRoom)) break;
    first++;
  }
  return first;
}

/**
 * The nodes before stage `first` form the master, and each node of that stage with its descendants forms a block.
 * `check` is called now and then, and may throw to end the work.
 */
export function structureOfScenarios(
  program: StochasticProgram,
  tree: ScenarioTree,
  first: number,
  check?: () => void,
): Structure {
  const { core, stages } = program;
  const layout = new TreeLayout(stages.variables, tree);
  const groups: number[][] = [];
  tree.nodes[first].forEach((node, s) => {
    groups[node] ??= [];
    groups[node].push(s);
  });
  const master = new MasterBuilder(program, tree, first, layout);
  const cutter = new ScenarioCutter(program, first);
  const blocks: Block[] = [];
  for (const group of groups) {
    if ((blocks.length + 1) % CHECK_INTERVAL === 0) check?.();
    const weight = group.reduce((sum, s) => sum + tree.probabilities[s], 0);
    const scenario = normalized(scenarioProblem(program, tree, group[0]));
    const isLeaf = group.length === 1;
    const { problem, offset, columns } = isLeaf
      ? cutter.cutScenario(scenario, (j) => layout.indexOf(j, group[0]))
      : cutter.cutSubtree(tree, group, weight, layout);
    const copies = master.add(scenario, group[0], weight, offset);
    const previous = blocks.at(-1);
    blocks.push({
      problem: previous ? sharing(problem, previous.problem) : problem,
      weight,
      copies: previous && areEqual(copies, previous.copies) ? previous.copies : copies,
      columns,
      linkingRows: NO_ROWS,
    });
  }
  const problem = master.build();
  const masterColumns = Int32Array.from(problem.costs.keys());
  return { sign: core.sense === "minimize" ? 1 : -1, dimension: layout.count, master: problem, masterColumns, blocks };
}

const NO_ROWS = new Int32Array(0);

/** Reuses the equal arrays of another block. That saves memory, and tells the simplex solver what it may keep. */
function sharing(problem: ConicProblem, other: ConicProblem): ConicProblem {
  const either = (own: Float64Array, theirs: Float64Array) => (areEqual(own, theirs) ? theirs : own);
  const [a, b] = [problem.rows.matrix, other.rows.matrix];
  const isSame =
    a.rows === b.rows && (["values", "rowIndices", "columnStarts"] as const).every((key) => areEqual(a[key], b[key]));
  return {
    ...problem,
    costs: either(problem.costs, other.costs),
    lower: either(problem.lower, other.lower),
    upper: either(problem.upper, other.upper),
    rows: {
      ...problem.rows,
      matrix: isSame ? b : a,
      lower: either(problem.rows.lower, other.rows.lower),
      upper: either(problem.rows.upper, other.rows.upper),
    },
  };
}

/** The linear rows of the early stages. Their other constraints stay in every block, as the master is linear. */
function earlyRows({ core, stages }: StochasticProgram, first: number): number[] {
  const quadratic = new Set(core.rows.quadratic.map(({ row }) => row));
  return range(0, stages.rows.length).filter((i) => stages.rows[i] < first && !quadratic.has(i));
}

/** Columns in the order of the deterministic equivalent: by stage, and then as in the core. */
function byStage(stages: Int32Array): number[] {
  return range(0, stages.length).sort((a, b) => stages[a] - stages[b]);
}

class ScenarioCutter {
  private readonly selection: Selection;
  private readonly earlyRows: number[];
  private readonly copies: number;
  /** The last scenario that was cut in full, and the result. */
  private last: { matrix: unknown; problem: ConicProblem } | undefined;

  constructor(
    private readonly program: StochasticProgram,
    private readonly first: number,
  ) {
    const { core, stages } = program;
    this.earlyRows = earlyRows(program, first);
    this.copies = stages.variables.filter((stage) => stage < first).length;
    this.selection = { ...allBut(core, this.earlyRows), columns: byStage(stages.variables) };
  }

  cutScenario(scenario: ConicProblem, indexOf: (j: number) => number) {
    const { columns, rows } = this.selection;
    if (this.last?.matrix !== scenario.rows.matrix) {
      this.last = { matrix: scenario.rows.matrix, problem: new Cutter(scenario).cut(this.selection) };
    }
    const problem = {
      ...this.last.problem,
      costs: pick(scenario.costs, columns).fill(0, 0, this.copies),
      lower: pick(scenario.lower, columns),
      upper: pick(scenario.upper, columns),
      rows: {
        ...this.last.problem.rows,
        lower: pick(scenario.rows.lower, rows),
        upper: pick(scenario.rows.upper, rows),
      },
    };
    const own = new Int32Array(columns.length - this.copies);
    for (let j = 0; j < own.length; j++) own[j] = indexOf(columns[this.copies + j]);
    return { problem, offset: scenario.offset, columns: own };
  }

  cutSubtree(tree: ScenarioTree, group: readonly number[], weight: number, layout: TreeLayout) {
    const { program, first, copies } = this;
    const subtree = subtreeOf(tree, group, weight);
    const whole = normalized(deterministicEquivalent(program, subtree));
    const [rows, variables] = [program.stages.rows, program.stages.variables].map(
      (stages) => new TreeLayout(stages, subtree),
    );
    const early = this.earlyRows.map((i) => rows.indexOf(i, 0));
    const problem = new Cutter(whole).cut(allBut(whole, early));
    problem.costs.fill(0, 0, copies);
    const columns = new Int32Array(variables.count - copies);
    program.stages.variables.forEach((stage, j) => {
      if (stage < first) return;
      for (const [t, s] of group.entries()) columns[variables.indexOf(j, t) - copies] = layout.indexOf(j, s);
    });
    return { problem, offset: whole.offset, columns };
  }
}

function allBut(problem: ConicProblem, rows: readonly number[]): Selection {
  const omitted = new Set(rows);
  const columns = range(0, problem.costs.length);
  return {
    columns,
    rows: range(0, problem.rows.lower.length).filter((i) => !omitted.has(i)),
    cones: range(0, problem.conic.cones.length),
    semidefinite: range(0, problem.semidefinite.length),
    products: columns,
  };
}

/** The tree of some scenarios, with their conditional probabilities. */
function subtreeOf(tree: ScenarioTree, group: readonly number[], weight: number): ScenarioTree {
  const places = group.flatMap((s) => range(tree.starts[s], tree.starts[s + 1]));
  const starts = new Int32Array(group.length + 1);
  for (const [t, s] of group.entries()) starts[t + 1] = starts[t] + tree.starts[s + 1] - tree.starts[s];
  return {
    probabilities: Float64Array.from(group, (s) => tree.probabilities[s] / weight),
    nodes: tree.nodes.map((path) => {
      const numbers = new Map<number, number>();
      for (const s of group) if (!numbers.has(path[s])) numbers.set(path[s], numbers.size);
      return Int32Array.from(group, (s) => numbers.get(path[s]) as number);
    }),
    starts,
    changed: Int32Array.from(places, (k) => tree.changed[k]),
    values: pick(tree.values, places),
  };
}

/** Collects the early stages, whose columns come first in the deterministic equivalent. */
class MasterBuilder {
  private readonly columns: number[];
  private readonly rows: number[];
  private readonly rowLayout: TreeLayout;
  private readonly isInteger: Set<number>;
  private readonly seenRows = new Set<number>();
  private readonly matrix = new SparseBuilder();
  private readonly vectors: Record<"costs" | "lower" | "upper", Float64Array>;
  private readonly sides = { lower: [] as number[], upper: [] as number[] };
  private readonly integers = new Set<number>();
  private offset = 0;

  constructor(
    program: StochasticProgram,
    tree: ScenarioTree,
    first: number,
    private readonly layout: TreeLayout,
  ) {
    const { core, stages } = program;
    this.columns = byStage(stages.variables).filter((j) => stages.variables[j] < first);
    this.rows = earlyRows(program, first);
    this.rowLayout = new TreeLayout(stages.rows, tree);
    this.isInteger = new Set(core.integers);
    const count = this.columns.reduce((sum, j) => sum + layout.copiesOf(j), 0);
    this.vectors = { costs: new Float64Array(count), lower: new Float64Array(count), upper: new Float64Array(count) };
  }

  /** Adds the share of a block, given its first scenario s. Returns the master's columns on that scenario's path. */
  add(scenario: ConicProblem, s: number, weight: number, offset: number): Int32Array {
    const { layout, vectors, sides } = this;
    this.offset += weight * offset;
    const copies = new Int32Array(this.columns.length);
    this.columns.forEach((j, place) => {
      const copy = layout.indexOf(j, s);
      copies[place] = copy;
      vectors.costs[copy] += weight * scenario.costs[j];
      vectors.lower[copy] = scenario.lower[j];
      vectors.upper[copy] = scenario.upper[j];
      if (this.isInteger.has(j)) this.integers.add(copy);
    });
    const newRows = new Map<number, number>();
    for (const i of this.rows) {
      if (this.seenRows.has(this.rowLayout.indexOf(i, s))) continue;
      this.seenRows.add(this.rowLayout.indexOf(i, s));
      newRows.set(i, sides.lower.push(scenario.rows.lower[i]) - 1);
      sides.upper.push(scenario.rows.upper[i]);
    }
    if (newRows.size === 0) return copies;
    scenario.rows.matrix.forEach((value, i, j) => {
      const row = newRows.get(i);
      if (row !== undefined && value !== 0) this.matrix.add(row, layout.indexOf(j, s), value);
    });
    return copies;
  }

  build(): ConicProblem {
    const { vectors, sides, offset } = this;
    const matrix = this.matrix.build(sides.lower.length, vectors.costs.length);
    return createProblem({ ...vectors, offset, integers: [...this.integers], rows: { matrix, ...sides } });
  }
}
