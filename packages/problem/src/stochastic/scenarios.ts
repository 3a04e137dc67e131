import { InputError, LimitError } from "@minorant/core";
import { Random } from "@minorant/matrix";
import { draw } from "./distributions.js";
import { type DiscreteBlock, isTree, type RandomBlock, type ScenarioTree, type StochasticProgram } from "./program.js";
import { ScenarioTreeBuilder } from "./tree-builder.js";

/** The largest sample. No method gets through more scenarios than this. */
const MAX_SCENARIOS = 1_000_000;

/** A changed number takes 12 bytes, so a tree stays within about 600 MB. */
const MAX_CHANGES = 50_000_000;
/** A few lines of a file multiply out to more than this. Solving them all is slow, and a sample is as good. */
const MAX_LISTED = 100_000;

/** There are too many scenarios to list. `count` is `Infinity` for a continuous distribution. */
export class TooManyScenariosError extends LimitError {
  override name = "TooManyScenariosError";

  constructor(
    readonly count: number,
    message: string,
  ) {
    super(message);
  }
}

/** The number of scenarios, which is `Infinity` for a continuous distribution or beyond the range of a number. */
export function countScenarios({ randomness }: StochasticProgram): number {
  if (isTree(randomness)) return randomness.probabilities.length;
  return randomness.reduce((count, block) => count * (isDiscrete(block) ? block.probabilities.length : Infinity), 1);
}

/** All the scenarios. It throws a `TooManyScenariosError` at once where only a sample can be had. */
export function listScenarios(program: StochasticProgram): ScenarioTree {
  const { randomness } = program;
  if (isTree(randomness)) return randomness;
  const count = countScenarios(program);
  if (!randomness.every(isDiscrete)) {
    throw new TooManyScenariosError(count, "A distribution is continuous, so there are infinitely many scenarios.");
  }
  const most = Math.min(mostScenarios(program), MAX_LISTED);
  if (count <= most) return combine(program, randomness);
  const message = `There are ${countInWords(randomness)} scenarios, but at most ${most} can be listed.`;
  throw new TooManyScenariosError(count, message);
}

/**
 * Draws scenarios of equal probability. The same seed gives the same sample, and another seed an independent one.
 * Where the numbers of only one stage are random, these are `count` independent scenarios. Where independent blocks lie
 * in several stages, each stage gets its own draws and the tree has all their combinations, at most `count`, because
 * separate paths would let a later stage see the future.
 */
export function sampleScenarios(program: StochasticProgram, count: number, seed = 1): ScenarioTree {
  const { randomness, stages } = program;
  const most = mostScenarios(program);
  if (!(Number.isInteger(count) && count >= 1 && count <= most)) {
    throw new InputError(`The size of a sample must be a whole number from 1 to ${most}, but it is ${count}.`);
  }
  const random = new Random(seed);
  if (isTree(randomness)) return sampleTree(program, randomness, count, random);
  const byStage = stages.names
    .map((_, stage) => randomness.filter((block) => block.stage === stage))
    .filter((blocks) => blocks.length > 0);
  const draws = splitIntoFactors(count, byStage.length);
  const samples = byStage.map((blocks, k) => sampleStage(blocks, draws[k], random));
  return combine(program, samples);
}

function isDiscrete(block: RandomBlock): block is DiscreteBlock {
  return block.kind === "discrete";
}

function mostScenarios({ randomness, entries }: StochasticProgram): number {
  const changes = isTree(randomness) ? randomness.changed.length / randomness.probabilities.length : entries.length;
  return Math.min(MAX_SCENARIOS, Math.floor(MAX_CHANGES / changes));
}

function countInWords(blocks: readonly DiscreteBlock[]): string {
  const digits = String(blocks.reduce((count, block) => count * BigInt(block.probabilities.length), 1n));
  return digits.length <= 15 ? digits : `about ${digits[0]}.${digits[1]}e${digits.length - 1}`;
}

/** Nearly equal factors, the larger ones first, whose product is at most `count`. */
function splitIntoFactors(count: number, parts: number): number[] {
  const factors = new Array<number>(parts).fill(1);
  for (let k = 0, product = 1; parts > 0; k = (k + 1) % parts) {
    product = (product / factors[k]) * (factors[k] + 1);
    if (product > count) break;
    factors[k]++;
  }
  return factors;
}

/** Returns a function that draws an index with the given probabilities. */
function chooser(probabilities: Float64Array, random: Random): () => number {
  let sum = 0;
  const cumulative = probabilities.map((probability) => (sum += probability));
  return () => {
    const target = random.uniform() * sum;
    let low = 0;
    for (let high = cumulative.length - 1; low < high; ) {
      const middle = (low + high) >>> 1;
      if (cumulative[middle] > target) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}

function sampleTree(program: StochasticProgram, tree: ScenarioTree, count: number, random: Random): ScenarioTree {
  const builder = new ScenarioTreeBuilder(program);
  const choose = chooser(tree.probabilities, random);
  const last = tree.nodes.length - 1;
  for (let drawn = 0; drawn < count; drawn++) {
    const s = choose();
    const path = tree.nodes.map((nodes, t) => (t === last && t > 0 ? drawn : nodes[s]));
    const changed = tree.changed.subarray(tree.starts[s], tree.starts[s + 1]);
    const changes = Array.from(changed, (entry, k) => [entry, tree.values[tree.starts[s] + k]] as const);
    builder.add(1, path, changes);
  }
  return builder.build();
}

/** One block whose equally likely outcomes are joint draws from the blocks of a stage. */
function sampleStage(blocks: readonly RandomBlock[], count: number, random: Random): DiscreteBlock {
  const entries = Int32Array.from(blocks.flatMap((block) => [...block.entries]));
  const samplers = blocks.map((block) => sampler(block, random));
  const values = new Float64Array(count * entries.length);
  for (let drawn = 0, at = 0; drawn < count; drawn++) {
    for (let b = 0; b < blocks.length; at += blocks[b++].entries.length) samplers[b](values, at);
  }
  const probabilities = new Float64Array(count).fill(1 / count);
  return { kind: "discrete", stage: blocks[0].stage, entries, probabilities, values };
}

/** Returns a function that draws an outcome, and writes it into `values` from `at` on. */
function sampler(block: RandomBlock, random: Random): (values: Float64Array, at: number) => void {
  const size = block.entries.length;
  if (isDiscrete(block)) {
    const choose = chooser(block.probabilities, random);
    return (values, at) => {
      const first = choose() * size;
      for (let k = 0; k < size; k++) values[at + k] = block.values[first + k];
    };
  }
  return (values, at) => {
    values.set(block.constants, at);
    for (const { distribution, weights } of block.terms) {
      const drawn = draw(distribution, random);
      for (let k = 0; k < size; k++) values[at + k] += drawn * weights[k];
    }
  };
}

/** Every combination of outcomes. The last block varies fastest, so the scenarios of a node are neighbours. */
function combine(program: StochasticProgram, unordered: readonly DiscreteBlock[]): ScenarioTree {
  const blocks = [...unordered].sort((a, b) => a.stage - b.stage);
  const scenariosAfter = (stage: number) =>
    blocks.reduce((count, block) => (block.stage > stage ? count * block.probabilities.length : count), 1);
  const scenariosInNode = program.stages.names.map((_, stage) => scenariosAfter(stage));
  const builder = new ScenarioTreeBuilder(program);
  const values = new Float64Array(program.entries.length);
  for (let s = 0, count = scenariosAfter(-1); s < count; s++) {
    let probability = 1;
    for (let b = blocks.length - 1, rest = s; b >= 0; b--) {
      const { entries, probabilities, values: outcomes } = blocks[b];
      const outcome = rest % probabilities.length;
      rest = (rest - outcome) / probabilities.length;
      probability *= probabilities[outcome];
      for (let k = 0; k < entries.length; k++) values[entries[k]] = outcomes[outcome * entries.length + k];
    }
    const path = scenariosInNode.map((size) => Math.floor(s / size));
    builder.addValues(probability, path, values);
  }
  return builder.build();
}
