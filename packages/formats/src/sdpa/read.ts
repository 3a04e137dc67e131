import type { ConicProblem, SemidefiniteBlock } from "@minorant/problem";
import { noConicRows, toBlock, toMatrix } from "../assemble.js";
import { LINE_FEED } from "../input/decode.js";
import { Entries } from "../input/entries.js";
import type { ReadOptions, Source } from "../input/options.js";
import { Scanner } from "../input/scanner.js";
import { withCommentNames } from "../name-comments.js";
import { readEitherLayout } from "./layout.js";

const COMMENTS = '"*#%';
const SEPARATORS = ",;(){}";

/**
 * Reads the sparse or the dense SDPA format: min c'x subject to Σ xᵢFᵢ − F₀ ⪰ 0.
 * The entries of diagonal blocks become ranged rows, in order.
 */
export function readSdpa(source: Source, options?: ReadOptions): ConicProblem {
  return parseSdpa(new Scanner(source, options));
}

export function parseSdpa(scanner: Scanner): ConicProblem {
  scanner.restart(COMMENTS, SEPARATORS);
  const count = scanner.size("variables");
  skipNote(scanner);
  const sizes = readBlockSizes(scanner);
  const costs = new Float64Array(count);
  for (let j = 0; j < count; j++) costs[j] = scanner.seek("the last cost").number("a cost");
  if (count > 0) scanner.endLine();

  const start = scanner.position;
  const reading = (isDense: boolean) => () => {
    const capacity = Math.ceil(scanner.bytes.length / 16 / sizes.length);
    const blocks: Entries[] = [];
    const entriesOf = (block: number) => (blocks[block] ??= new Entries(scanner, capacity));
    const integers: number[] = [];
    scanner.position = start;
    if (isDense) readDenseMatrices(scanner, count, sizes, entriesOf);
    else readSparseMatrices(scanner, costs, sizes, entriesOf, integers);
    return { integers: Int32Array.from(new Set(integers)).sort(), ...assembleBlocks(scanner, count, sizes, entriesOf) };
  };
  const places = (count + 1) * sizes.reduce((sum, size) => sum + (size < 0 ? -size : size * size), 0);
  const matrices = readEitherLayout(scanner, places, reading(false), reading(true));
  return withCommentNames(scanner, "*", {
    sense: "minimize",
    costs,
    offset: 0,
    lower: new Float64Array(count).fill(-Infinity),
    upper: new Float64Array(count).fill(Infinity),
    conic: noConicRows(count),
    ...matrices,
  });
}

/** A line of the header may end in a note, such as `= mDIM`. */
function skipNote(scanner: Scanner): void {
  const { position } = scanner;
  if (Number.isNaN(scanner.tryNumber())) scanner.skipLine();
  else scanner.position = position;
}

function readBlockSizes(scanner: Scanner): number[] {
  const blocks = scanner.size("blocks", 1);
  skipNote(scanner);
  const sizes: number[] = [];
  let total = 0;
  while (sizes.length < blocks) {
    const size = scanner.seek("the last block size").integer("a block size", -Number.MAX_SAFE_INTEGER);
    if (size === 0) scanner.fail("A block has the size 0.");
    total = scanner.claim(total + Math.abs(size), "rows in its blocks");
    sizes.push(size);
  }
  skipNote(scanner);
  return sizes;
}

type EntriesOf = (block: number) => Entries;

function readDenseMatrices(scanner: Scanner, count: number, sizes: number[], entriesOf: EntriesOf): void {
  const next = () => scanner.seek("the last entry").number("an entry");
  for (let variable = -1; variable < count; variable++) {
    sizes.forEach((size, block) => {
      for (let i = 0; i < -size; i++) entriesOf(block).add(i, i, next(), variable);
      const matrix = new Float64Array(size > 0 ? size * size : 0);
      for (let k = 0; k < matrix.length; k++) {
        const [i, j] = [Math.floor(k / size), k % size];
        matrix[k] = next();
        if (j < i && matrix[k] !== matrix[j * size + i]) scanner.fail(`Matrix ${variable + 1} is not symmetric.`);
        if (j <= i && matrix[k] !== 0) entriesOf(block).add(i, j, matrix[k], variable);
      }
    });
  }
  scanner.endFile("the last matrix");
}

function readSparseMatrices(
  scanner: Scanner,
  costs: Float64Array,
  sizes: number[],
  entriesOf: EntriesOf,
  integers: number[],
): void {
  let highest = 0;
  while (scanner.position < scanner.bytes.length) {
    if (scanner.atLineEnd()) {
      readComment(scanner, costs.length, integers);
      continue;
    }
    const matrix = scanner.integer("a matrix number", 0, costs.length);
    const block = scanner.integer("a block number", 1, sizes.length) - 1;
    const size = sizes[block];
    const i = scanner.integer("a row inside the block", 1, Math.abs(size)) - 1;
    const j = scanner.integer("a column inside the block", 1, Math.abs(size)) - 1;
    const value = scanner.number("the value of the entry");
    if (size < 0 && i !== j) scanner.fail(`Block ${block + 1} is diagonal, but the entry is at (${i + 1}, ${j + 1}).`);
    entriesOf(block).addLower(i, j, value, matrix - 1);
    if (matrix > highest) highest = matrix;
    scanner.endLine();
  }
  // The format has no end mark. Missing last matrices would pass for an unbounded problem.
  if (costs.subarray(highest).some((cost) => cost !== 0)) {
    scanner.fail(`The file is cut short: it has ${costs.length} variables, but no entry for any after ${highest}.`);
  }
}

/** SCIP-SDP lists integer variables in comments: `*INTEGER`, then `*1`, `*2` and so on. */
function readComment(scanner: Scanner, count: number, integers: number[]): void {
  const comment = scanner.restOfLine().toUpperCase();
  if (comment === "*RANK1") scanner.fail("Rank-one constraints are not convex.", scanner.position - 1);
  if (!/^\*INTEGER\*?$/.test(comment)) return;
  for (;;) {
    while (scanner.peek() === LINE_FEED && scanner.position < scanner.bytes.length) scanner.skipLine();
    if (!/^\*\d/.test(String.fromCharCode(...scanner.bytes.subarray(scanner.position, scanner.position + 2)))) return;
    scanner.position++;
    integers.push(scanner.integer("an integer variable", 1, count) - 1);
    scanner.endLine();
  }
}

function assembleBlocks(scanner: Scanner, count: number, sizes: number[], entriesOf: EntriesOf) {
  const semidefinite: SemidefiniteBlock[] = [];
  const linear = new Entries(scanner);
  const lower = new Float64Array(sizes.reduce((sum, size) => sum + Math.max(0, -size), 0));
  let firstRow = 0;
  sizes.forEach((size, block) => {
    const entries = entriesOf(block);
    const { owners, rows, columns, values } = entries;
    entries.refuseRepeats(
      (k) => `The entry (${columns[k] + 1}, ${rows[k] + 1}) of block ${block + 1} in matrix ${owners[k] + 1}`,
    );
    entries.dropZeros();
    if (size > 0) {
      semidefinite.push(toBlock(entries, size));
      return;
    }
    for (let k = 0; k < entries.count; k++) {
      if (owners[k] < 0) lower[firstRow + rows[k]] = values[k];
      else linear.add(firstRow + rows[k], owners[k], values[k]);
    }
    firstRow -= size;
  });
  const upper = new Float64Array(lower.length).fill(Infinity);
  return { semidefinite, rows: { matrix: toMatrix(linear, lower.length, count), lower, upper, quadratic: [] } };
}
