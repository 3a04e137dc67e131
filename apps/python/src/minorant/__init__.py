"""Convex optimisation by conic bundle, low-rank semidefinite and interior-point methods.

The solver runs in a Node process, which this package starts and keeps for the next solve. The modules
`minorant.cvxpy`, `minorant.pulp` and `minorant.pyomo` hold solvers for those modelling tools.
"""

from ._errors import InputError, MinorantError, OracleError
from ._minimize import Function, Outside, minimize
from ._results import Cut, Decomposition, Duals, Minimum, Result, Solution
from ._solve import decompose, maxcut, solve

__all__ = [
    "Cut",
    "Decomposition",
    "Duals",
    "Function",
    "InputError",
    "Minimum",
    "MinorantError",
    "OracleError",
    "Outside",
    "Result",
    "Solution",
    "decompose",
    "maxcut",
    "minimize",
    "solve",
]
