"""A solver for CVXPY: `problem.solve(solver=Minorant(), tolerance=1e-6, time_limit=60)`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import cast

import cvxpy.settings as keys
import numpy as np
import scipy.sparse as sp
from cvxpy.constraints import SOC, ExpCone, NonNeg, PowCone3D, PowConeND, SvecPSD, Zero
from cvxpy.error import SolverError
from cvxpy.reductions.dcp2cone.cone_matrix_stuffing import ConeDims, ParamConeProg
from cvxpy.reductions.solution import Solution as CvxpySolution
from cvxpy.reductions.solution import failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.reductions.solvers.solver_inverse_data import SolverInverseData
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values, stack_vals
from cvxpy.utilities.psd_utils import TriangleKind

from ._node import find_node
from ._results import Duals, Solution
from ._solve import solve
from ._wire import Fields, Vector

__all__ = ["Minorant"]

_STATUSES = {
    "optimal": keys.OPTIMAL,
    "near_optimal": keys.OPTIMAL_INACCURATE,
    "infeasible": keys.INFEASIBLE,
    "unbounded": keys.UNBOUNDED,
    "dual_infeasible": keys.INFEASIBLE_OR_UNBOUNDED,
    "numerical_failure": keys.SOLVER_ERROR,
}


class Minorant(ConicSolver):
    """Takes the options of `minorant.solve`, here or in `problem.solve`."""

    MIP_CAPABLE = True
    BOUNDED_VARIABLES = True
    SUPPORTED_CONSTRAINTS = MI_SUPPORTED_CONSTRAINTS = (Zero, NonNeg, SOC, SvecPSD, ExpCone, PowCone3D, PowConeND)
    EXP_CONE_ORDER = (0, 1, 2)
    PSD_TRIANGLE_KIND = TriangleKind.LOWER
    PSD_SQRT2_SCALING = False

    def __init__(self, **options: object) -> None:
        super().__init__()
        self._options = options

    # CVXPY keeps its compiled problem and the warm start only for an equal solver.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, Minorant) and self._options == other._options

    def __hash__(self) -> int:
        return hash(self.name())

    def name(self) -> str:
        return "MINORANT"

    def import_solver(self) -> None:
        find_node()

    def supports_quad_obj(self) -> bool:
        return True

    def cite(self, data: object) -> str:
        return "@misc{minorant, title = {Minorant: a convex optimiser}}"

    def solve_via_data(
        self,
        data: Fields,
        warm_start: bool,
        verbose: bool,
        solver_opts: Mapping[str, object],
        solver_cache: dict[str, Solution] | None = None,
    ) -> Solution:
        cache = {} if solver_cache is None else solver_cache
        problem = _problem_of(data)
        start: Solution | Vector | None = cache.get(self.name())
        if problem["integers"]:
            # The values of the variables are those of the last solve, or the user's guess.
            guess = stack_vals(cast(ParamConeProg, data[keys.PARAM_PROB]).variables, np.nan)
            start = start if np.isnan(guess).all() else guess
        options = {"verbose": verbose, **self._options, **solver_opts, "use_quad_obj": None}
        solution = solve(problem, start=start if warm_start else None, **options)
        if solution.status == "interrupted" and solution.x is None:
            raise KeyboardInterrupt
        if solution.status in ("time_limit", "iteration_limit") and solution.x is None:
            # CVXPY has no status for this, and would only say that the solver has failed.
            raise SolverError(f"Minorant reached its {solution.status.replace('_', ' ')} before it found a solution.")
        cache.pop(self.name(), None)
        if solution.status in ("optimal", "near_optimal"):
            cache[self.name()] = solution
        return solution

    def invert(self, solution: Solution, inverse_data: SolverInverseData) -> CvxpySolution:
        status = _STATUSES.get(solution.status, keys.SOLVER_ERROR if solution.x is None else keys.USER_LIMIT)
        stats = {keys.SOLVE_TIME: solution.seconds, keys.NUM_ITERS: solution.iterations, keys.EXTRA_STATS: solution}
        duals = solution.dual_ray if solution.status == "infeasible" else solution.duals
        dual_values = {}
        if duals is not None:
            constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
            dual_values = get_dual_values(_Layout(inverse_data[self.DIMS]).join(duals), extract_dual_value, constraints)
        if status not in keys.SOLUTION_PRESENT:
            return failure_solution(status, stats, dual_values)
        value = solution.objective + inverse_data[keys.OFFSET]
        return CvxpySolution(status, value, {inverse_data[self.VAR_ID]: solution.x}, dual_values, stats)


@dataclass
class _Layout:
    """CVXPY states b − Ax ∈ K. Its rows are zero, nonnegative, second-order, semidefinite, exponential and power."""

    dims: ConeDims

    def __post_init__(self) -> None:
        dims = self.dims
        self.linear: int = dims.zero + dims.nonneg
        sizes = [self.linear + sum(dims.soc), *(order * (order + 1) // 2 for order in dims.psd)]
        self.block_starts: list[int] = np.cumsum(sizes).tolist()
        first_exponential = self.block_starts[-1]
        first_power = first_exponential + 3 * dims.exp
        self.count = first_power + 3 * len(dims.p3d) + sum(len(exponents) + 1 for exponents in dims.pnd)
        # Our exponential cone has its entries in the reverse order.
        exponential = np.arange(first_exponential, first_power).reshape(-1, 3)[:, ::-1].ravel()
        self.conic = np.r_[self.linear : self.block_starts[0], exponential, first_power : self.count]

    def cones(self) -> list[Fields]:
        exponents = [*([alpha, 1 - alpha] for alpha in self.dims.p3d), *self.dims.pnd]
        return [
            *({"kind": "secondOrder", "dimension": size} for size in self.dims.soc),
            *[{"kind": "exponential", "dimension": 3}] * self.dims.exp,
            # CVXPY lets the sum of the exponents miss 1 by more than rounding.
            *({"kind": "power", "dimension": len(e) + 1, "exponents": np.divide(e, sum(e))} for e in exponents),
        ]

    def join(self, duals: Duals) -> Vector:
        """The multipliers in the order of CVXPY's rows."""
        joined = np.zeros(self.count)
        joined[: self.linear] = -duals.rows
        joined[self.conic] = duals.conic
        for k, order in enumerate(self.dims.psd):
            joined[self.block_starts[k] : self.block_starts[k + 1]] = duals.semidefinite(k)[np.triu_indices(order)]
        return joined


def _problem_of(data: Fields) -> Fields:
    layout = _Layout(data[ConicSolver.DIMS])
    a, b, costs = sp.csr_array(data[keys.A]), cast(Vector, data[keys.B]), cast(Vector, data[keys.C])
    x = cast(ParamConeProg, data[keys.PARAM_PROB]).x
    booleans, integers = ([int(index[0]) for index in indices] for indices in (x.boolean_idx, x.integer_idx))
    lower, upper = (
        np.full(costs.size, missing) if data[key] is None else np.array(data[key], float)
        for key, missing in ((keys.LOWER_BOUNDS, -np.inf), (keys.UPPER_BOUNDS, np.inf))
    )
    lower[booleans], upper[booleans] = np.maximum(lower[booleans], 0), np.minimum(upper[booleans], 1)
    sides = b[: layout.linear]
    is_equation = np.arange(layout.linear) < layout.dims.zero
    ranges = zip(layout.dims.psd, layout.block_starts, layout.block_starts[1:], strict=False)
    return {
        "costs": costs,
        "quadratic": sp.tril(data[keys.P]) if keys.P in data else None,
        "lower": lower if np.isfinite(lower).any() else None,
        "upper": upper if np.isfinite(upper).any() else None,
        "integers": sorted({*booleans, *integers}),
        "rows": {"matrix": a[: layout.linear], "lower": np.where(is_equation, sides, -np.inf), "upper": sides},
        "conic": {"matrix": -a[layout.conic], "offset": b[layout.conic], "cones": layout.cones()},
        "semidefinite": [_block_of(order, a[start:end], b[start:end]) for order, start, end in ranges],
    }


def _block_of(order: int, a: sp.csr_array, b: Vector) -> Fields:
    """b − Ax holds a lower triangle by columns. So F₀ is −b, and the other matrices are the columns of −A."""
    entries = sp.hstack([sp.coo_array(-b[:, None]), -a], format="coo")
    columns, rows = (indices[entries.row] for indices in np.triu_indices(order))
    return {"order": order, "variables": entries.col - 1, "rows": rows, "columns": columns, "values": entries.data}
