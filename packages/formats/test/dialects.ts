// Files as other programs write them.

export const XPRESS = `NAME          feed
ROWS
 N  *OBJ*
 G  need
COLUMNS
    oats      *OBJ*     2
    oats      need      1
   * an indented comment
RHS
    *RHS*     need      4
    *RHS*     *OBJ*     -1
RANGES
    *RNG*     need      3
ENDATA
`;

export const LOGIC_MPS = `NAME
ROWS
 N obj
 L cap
 L small
USERCUTS
 L cut
COLUMNS
 x obj 3 cap 1
 x small 1 cut 1
 y obj 2 cap 1
 b obj -5
RHS
 rhs cap 9 small 3
 rhs cut 8
BOUNDS
 BV bnd b
SOS
 S2 SOS pair 1
  y 20
  x 10
INDICATORS
 IF small b 0
ENDATA
`;

export const LOGIC_LP = `Minimize
 obj: 3 x + 2 y - 5 b
Subject To
 cap: x + y <= 9
 small: b = 0 -> x <= 3
User Cuts
 cut: x <= 8
Binaries
 b
SOS
 pair: S2:: y:20 x:10
End
`;

export const LOOSE_LP = "Maximize obj: 3 x 2 y Subject To a: x + y <= 4 x - y >= -2 Bounds x <= 3 General y End\n";

export const CONES_MPS = `NAME
ROWS
 N obj
COLUMNS
 t obj 1
 x obj 0
 y obj 0
CSECTION k1 0.0 QUAD
 t
 x
CSECTION k2 0.25 PPOW
 y
 t
 x
ENDATA
`;

export const PLAIN_SDPA = "2\n1\n2\n1 4\n0 -3\n-3 0\n1 0\n0 0\n0 0\n0 1\n";

/** A triangle with a pendant edge, and an isolated node. */
export const METIS = "% weighted\n5 4 001\n2 7 3 1\n1 7 3 2\n1 1 2 2 4 5\n3 5\n\n";
export const NETWORKX =
  "0 1 {'weight': 7}\n0 2 {}\n1 2 {'color': 'red', 'weight': np.float64(2.0)}\n2 3 {'weight': 5}\n";
export const ADJACENCY_LIST = "#script.py\n# GMT Mon Jan  5 10:00:00 2026\n# \n0 1 2\n1 2\n2 3\n3\n4\n";
export const ADJACENCY_TABLE = ",a,b,c,d\na,0,7,1,0\nb,7,0,2,0\nc,1,2,0,5\nd,0,0,5,0\n";
