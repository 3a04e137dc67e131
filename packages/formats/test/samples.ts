import type { ConicProblem } from "@minorant/problem";
import * as formats from "../src/index.js";

export const SDPA = `"min x + 4y with [x 3; 3 y] psd and x >= 1.5
2 = mDIM
2 = nBLOCK
(2, -1) = bLOCKsTRUCT
{1, 4}
0 1 1 2 -3
0 2 1 1 1.5
1 1 1 1 1
1 2 1 1 1
2 1 2 2 1
`;

export const MPS = `* a comment
NAME          DIET
OBJSENSE
    MAX
ROWS
 N  PROFIT
 L  LIMIT
 G  NEED
 E  MIX
COLUMNS
    M         'MARKER'                 'INTORG'
    X         PROFIT    2              LIMIT     1
    M         'MARKER'                 'INTEND'
    X         NEED      1.5
    Y         PROFIT    3              MIX       -1
    Y         LIMIT     2
RHS
    RHS       LIMIT     10             NEED      3
    RHS       PROFIT    -7
RANGES
    RNG       MIX       -4
BOUNDS
 UP BND       X         8
 FR BND       Y
QUADOBJ
    X         X         -2
    X         Y         0.5
    Y         Y         -4
QCMATRIX      LIMIT
    X         X         1
ENDATA
`;

export const LP = `\\ the problem of MPS
Maximize
 profit: 2 X + 3 Y + [ - 2 X ^ 2 + X * Y - 4 Y^2 ] / 2 + 7
Subject To
 LIMIT: X + 2 Y + [ X^2 ] <= 10
 NEED: 1.5 X >= 3
 MIX: -4 <= - Y <= 0
Bounds
 X <= 8
 Y free
General
 X
End
`;

export const CBF = `# every section
VER
3

POWCONES
1 2
2
3
1

OBJSENSE
MIN

PSDVAR
1
2

VAR
4 2
L+ 1
@0:POW 3

INT
1
0

PSDCON
1
2

CON
5 3
L= 1
EXP 3
L- 1

OBJFCOORD
2
0 0 0 1
0 1 0 0.5

OBJACOORD
1
0 2

OBJBCOORD
4

FCOORD
1
0 0 1 1 3

ACOORD
3
0 0 1
1 1 1
4 3 2

BCOORD
3
0 -1
2 1
4 -6

HCOORD
1
0 1 0 1 5

DCOORD
1
0 0 0 7
`;

export const QPLIB = `SAMPLE
QGQ
minimize
3 # number of variables
1 # number of constraints
2 # number of quadratic terms in objective
1 1 2
2 1 -4
1 # default cost
1
3 5
0.5 # constant
1 # number of quadratic terms in all constraints
1 3 3 6
2 # linear terms
1 1 1
1 2 1
1.79769313486232E+308 # infinity
-1.79769313486232E+308
0
9
0
0
0
1.79769313486232E+308
1
2 7
0 # default type
2
2 1
3 2
0
0
0
0
0
0
1 # names
1 first
0
`;

export const GSET = "4 4\n1 2 1\n2 3 -1.5\n3 4 2\n1 4 1\n";
export const DIMACS = "c a square\np edge 4 4\ne 1 2\ne 2 3\ne 3 4\ne 4 1\n";
export const CSV = 'source,target,weight\nann,bob,1\nbob,"cy, jr",-1.5\n"cy, jr",di,2\nann,di,1\n';
export const MARKET =
  "%%MatrixMarket matrix coordinate real symmetric\n% a square\n4 4 4\n2 1 1\n3 2 -1.5\n4 3 2\n4 1 1\n";
export const COVER = "3 4\n1 2 3 4\n2 1 2\n2 2 3\n3 1 3 4\n";
export const ASSIGNMENT = "2 3\n1 2 3\n4 5 6\n7 8 9\n10 11 12\n20 30\n";
export const BOX_QP = "2\n1 -2\n3 4\n6 -5\n";
export const TSP =
  "NAME : three\nTYPE : TSP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6 0.5\nEOF\n";

const JSON_PROBLEM = formats.writeJson(formats.readCbf(CBF));
const SOLUTION = `{"formatVersion": 1, "kind": "conic", "status": "optimal", "method": "interior", "x": [1, 2.5],
"duals": {"bounds": [0, 0], "rows": [], "conic": [], "semidefinite": [{"kind": "factor", "order": 2, "rank": 1, "values": [1, 2]}]}}`;

type Reader = (source: formats.Source, options?: formats.ReadOptions) => unknown;

/** A sample for every reader. */
export const SAMPLES: readonly (readonly [name: string, text: string, read: Reader])[] = [
  ["SDPA", SDPA, formats.readProblem],
  ["MPS", MPS, formats.readProblem],
  ["LP", LP, formats.readProblem],
  ["CBF", CBF, formats.readProblem],
  ["QPLIB", QPLIB, formats.readProblem],
  ["JSON", JSON_PROBLEM, formats.readProblem],
  ["solution", SOLUTION, formats.readSolution],
  ["Gset", GSET, formats.readGraph],
  ["DIMACS", DIMACS, formats.readGraph],
  ["CSV", CSV, formats.readGraph],
  ["adjacency matrix", MARKET, formats.readGraph],
  ["Matrix Market", MARKET, formats.readMatrixMarket],
  ["cover", COVER, formats.readCover],
  ["assignment", ASSIGNMENT, formats.readAssignment],
  ["box QP", BOX_QP, formats.readBoxQp],
  ["TSPLIB", TSP, (source, options) => ({ ...formats.readTsp(source, options), distance: undefined })],
  ["table", "# note\n1, 2.5\n-3, 4e2\n", formats.readTable],
  ["complex table", "[[1+2i, (3,4)],\n [-i, 5]]\n", formats.readComplexTable],
];

/** A problem as plain data that does not depend on the order of any entries. */
export function plain(problem: ConicProblem) {
  const { costs, rows, conic } = problem;
  const entries = (values: Float64Array, ...keys: Int32Array[]) =>
    Object.fromEntries([...values].flatMap((value, k) => (value ? [[keys.map((key) => key[k]).join(), value]] : [])));
  const list = (values: Iterable<number>) => Array.from(values, (value) => value + 0);
  return {
    sense: problem.sense,
    costs: list(costs),
    offset: problem.offset + 0,
    quadratic: problem.quadratic?.nonzeros ? problem.quadratic.toDense().toRows() : undefined,
    lower: list(problem.lower),
    upper: list(problem.upper),
    integers: list(problem.integers),
    rows: rows.matrix.toDense().toRows(),
    rowLower: list(rows.lower),
    rowUpper: list(rows.upper),
    rowQuadratic: rows.quadratic.map(({ row, first, second, values }) => [row, entries(values, first, second)]),
    conic: conic.matrix.toDense().toRows(),
    conicOffset: list(conic.offset),
    cones: conic.cones,
    blocks: problem.semidefinite.map((block) => [
      block.order,
      entries(block.values, block.variables, block.rows, block.columns),
    ]),
  };
}

/** The result of a reader, with its warnings. */
export function withWarnings<Result>(read: (options: formats.ReadOptions) => Result): [Result, string[]] {
  const warnings: string[] = [];
  return [read({ onWarning: (message) => warnings.push(message) }), warnings];
}
