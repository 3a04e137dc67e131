import {
  Heap,
  type KernelHelpers,
  SupernodalPanel as Panel,
  SupernodalPlan as Plan,
  type SupernodalKernels,
  supernodalModule,
  Team,
  type WidePanelKernels,
} from "@minorant/kernels";
import { starEdges } from "./cliques.js";
import { findRows, type Supernodes } from "./supernodes.js";
import type { SparseAnalysis } from "./symbolic.js";

/**
 * A wider supernode is cut into panels. Two of this width fit the second cache, a dense block takes little more than
 * its triangle, and no step of a factorisation is long.
 */
const MAX_WIDTH = 160;
/** Below this many doubles in L, a WebAssembly memory costs more to set up than it saves. */
const PLAIN_BELOW = 400;
/** With fewer flops in a factorisation, a run of them is over before a thread has started and warmed up. */
const SHARED_FLOPS = 2e8;
/** The alignment of the heap's blocks and the double that a kernel may read past each, for all blocks together. */
const SLACK_BYTES = 1024;

/** A factor's memory, laid out as the supernodal kernels want it. All numbers are pointers unless they say otherwise. */
export interface Panels {
  readonly heap: Heap<SupernodalKernels>;
  /** For the wide panels. The twin has none. */
  readonly team: Team<WidePanelKernels> | undefined;
  readonly plan: number;
  /** The number of panels. */
  readonly count: number;
  /** Room for one vector. */
  readonly vector: number;
  /** The panels' records, all values, and the expected and actual signs, as views. The heap never grows again. */
  readonly records: Int32Array;
  readonly values: Float64Array;
  readonly expectedSigns: Float64Array;
  readonly signs: Float64Array;
  /** The index in `values` of each stored entry of the matrix, and of each pivot. */
  readonly entryPlaces: Int32Array;
  readonly pivotPlaces: Int32Array;
  /** Supernode s has the `rows` from `rowStarts[s]` on. Its entry d rows down column j lies at origins[j] + d · strides[j]. */
  readonly rowStarts: Int32Array;
  readonly rows: Int32Array;
  readonly origins: Int32Array;
  readonly strides: Int32Array;
}

/** The width of all panels of a supernode but the last: about equal, and whole cache lines. */
function panelWidth(width: number): number {
  return width <= MAX_WIDTH ? width : 8 * Math.ceil(width / Math.ceil(width / MAX_WIDTH) / 8);
}

/** Where the values of a panel begin, in doubles. A wide panel starts on a cache line, so that no load straddles two. */
function alignPanel(place: number, width: number): number {
  return width < 8 ? place : 8 * Math.ceil(place / 8);
}

/** The numbers of panels, row indices and doubles, and the greatest width. */
export function measure({ starts, heights }: Supernodes) {
  let count = 0;
  let rows = 0;
  let doubles = 0;
  let widest = 0;
  for (let s = 0; s < heights.length; s++) {
    const width = starts[s + 1] - starts[s];
    const step = panelWidth(width);
    for (let done = 0; done < width; done += step, count++) {
      const part = Math.min(step, width - done);
      doubles = alignPanel(doubles, part) + part * (heights[s] - done);
    }
    rows += heights[s];
    widest = Math.max(widest, step);
  }
  return { count, rows, doubles, widest };
}

function heapBytes({ count, rows, doubles, widest }: ReturnType<typeof measure>, order: number): number {
  return 8 * (doubles + widest * widest + 4 * order) + 4 * (rows + count * Panel.fields + 2 * order) + SLACK_BYTES;
}

/** The memory that `layOutPanels` keeps, for a matrix with so many stored entries. */
export function factorBytes(supernodes: Supernodes, matrixEntries: number): number {
  const order = supernodes.permutation.length;
  return heapBytes(measure(supernodes), order) + 4 * (matrixEntries + order);
}

export function layOutPanels(
  { pattern, supernodes, cliques = [], flops }: SparseAnalysis,
  helpers?: KernelHelpers,
): Panels {
  const order = pattern.columns;
  const sizes = measure(supernodes);
  const helperCount = helpers?.startTeam && flops >= SHARED_FLOPS ? helpers.count : 0;
  const heap = new Heap(supernodalModule, { plain: sizes.doubles < PLAIN_BELOW, shared: helperCount > 0 });
  const workBytes = 8 * (sizes.widest ** 2 + 1);
  // Growing once, to the exact size, keeps the heap from overshooting and the views below from being replaced.
  heap.allocate(heapBytes(sizes, order) + helperCount * (workBytes + SLACK_BYTES));
  heap.top = 0;
  const plan = heap.allocate(4 * Plan.fields);
  const fields = heap.integers(plan, Plan.fields);
  const reserve = (field: number, bytes: number) => {
    fields[field] = heap.allocate(bytes);
    return fields[field] >>> 0;
  };
  fields[Plan.panelCount] = sizes.count;
  const recordsAt = reserve(Plan.panels, 4 * Panel.fields * sizes.count);
  const records = heap.integers(recordsAt, Panel.fields * sizes.count);
  const owners = heap.integers(reserve(Plan.owners, 4 * order), order);
  const expectedSigns = heap.doubles(reserve(Plan.expectedSigns, 8 * order), order);
  const signs = heap.doubles(reserve(Plan.signs, 8 * (order + 1)), order);
  reserve(Plan.slots, 4 * order);
  reserve(Plan.reciprocals, 8 * order);
  const areas = [reserve(Plan.work, workBytes), ...Array.from({ length: helperCount }, () => heap.allocate(workBytes))];
  const vector = heap.allocate(8 * (order + 1));
  const rowsAt = heap.allocate(4 * sizes.rows);
  const valuesAt = heap.allocate(8 * (sizes.doubles + 1));

  const edges = starEdges(cliques, supernodes.permutation);
  const { rows, rowStarts, entryColumns, entryDepths } = findRows(pattern, supernodes, edges);
  heap.integers(rowsAt, sizes.rows).set(rows);
  const { origins, strides, pivotPlaces } = writeRecords(supernodes, records, owners, { recordsAt, rowsAt, valuesAt });
  const entryPlaces = entryDepths.subarray(0, pattern.columnStarts[order]);
  for (let p = 0; p < entryPlaces.length; p++) {
    entryPlaces[p] = origins[entryColumns[p]] + entryDepths[p] * strides[entryColumns[p]];
  }
  const values = heap.doubles(valuesAt, sizes.doubles);
  const team = heap.simd ? new Team(heap as Heap<SupernodalKernels & WidePanelKernels>, areas, helpers) : undefined;
  const places = { entryPlaces, pivotPlaces, origins, strides, rowStarts, rows: heap.integers(rowsAt, sizes.rows) };
  return { heap, team, plan, count: sizes.count, vector, records, values, expectedSigns, signs, ...places };
}

/** Cuts the supernodes into panels. */
function writeRecords(
  { permutation, starts, heights }: Supernodes,
  records: Int32Array,
  owners: Int32Array,
  { recordsAt, rowsAt, valuesAt }: Record<"recordsAt" | "rowsAt" | "valuesAt", number>,
) {
  const origins = new Int32Array(permutation.length);
  const strides = new Int32Array(permutation.length);
  const pivotPlaces = new Int32Array(permutation.length);
  for (let s = 0, record = 0, row = 0, place = 0; s < heights.length; row += heights[s++]) {
    const step = panelWidth(starts[s + 1] - starts[s]);
    for (let first = starts[s]; first < starts[s + 1]; first += step, record += Panel.fields) {
      const above = first - starts[s];
      const width = Math.min(step, starts[s + 1] - first);
      place = alignPanel(place, width);
      records[record + Panel.first] = first;
      records[record + Panel.width] = width;
      records[record + Panel.height] = heights[s] - above;
      records[record + Panel.rows] = rowsAt + 4 * (row + above);
      records[record + Panel.values] = valuesAt + 8 * place;
      for (let k = 0; k < width; k++) {
        owners[first + k] = recordsAt + 4 * record;
        origins[first + k] = place + k - above * width;
        strides[first + k] = width;
        pivotPlaces[first + k] = place + k * (width + 1);
      }
      place += width * (heights[s] - above);
    }
  }
  return { origins, strides, pivotPlaces };
}
