"""A solver for PuLP: `problem.solve(Minorant(msg=False))`."""

import math

import pulp

from ._linear import Rows
from ._node import is_available
from ._results import Solution
from ._solve import solve
from ._wire import Fields

__all__ = ["Minorant"]

_STATUSES = {
    "optimal": (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    "infeasible": (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
    "unbounded": (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
    "dual_infeasible": (pulp.LpStatusUndefined, pulp.LpSolutionNoSolutionFound),
}


class Minorant(pulp.LpSolver):
    """Takes PuLP's usual options, and those of `minorant.solve`. The whole result is `problem.solverModel`."""

    name = "Minorant"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        gapRel: float | None = None,
        warmStart: bool = False,
        **options: object,
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, gapRel=gapRel, warmStart=warmStart, **options)

    def available(self) -> bool:
        return is_available()

    def copy(self) -> "Minorant":
        return Minorant(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: pulp.LpProblem) -> int:
        variables = lp.variables()
        constraints = lp.constraints() if callable(lp.constraints) else list(lp.constraints.values())
        is_search = self.mip and bool(lp.isMIP() or lp.sos1 or lp.sos2)
        options = {"verbose": self.msg, "time_limit": self.timeLimit, "relax": not self.mip, **self.optionsDict}
        options.setdefault("tolerance", options.pop("gapRel", None) or None)
        # PuLP's users expect a vertex, whose whole numbers are exact.
        options.setdefault("method", "auto" if is_search else "simplex")
        guess = [math.nan if variable.varValue is None else variable.varValue for variable in variables]
        start = guess if options.pop("warmStart", False) else None
        lp.solverModel = solution = solve(_problem_of(lp, variables, constraints), start=start, **options)
        if solution.status == "interrupted" and solution.x is None:
            raise KeyboardInterrupt
        _assign(solution, variables, constraints)
        has_incumbent = solution.x is not None and (is_search or solution.status == "near_optimal")
        found = pulp.LpSolutionIntegerFeasible if has_incumbent else pulp.LpSolutionNoSolutionFound
        lp.assignStatus(*_STATUSES.get(solution.status, (pulp.LpStatusNotSolved, found)))
        return int(lp.status)


def _problem_of(lp: pulp.LpProblem, variables: list[pulp.LpVariable], constraints: list[pulp.LpConstraint]) -> Fields:
    column = {variable: j for j, variable in enumerate(variables)}
    rows = Rows()
    for constraint in constraints:
        rows.append(((column[v], value) for v, value in constraint.items()), constraint.getLb(), constraint.getUb())
    return {
        "sense": "maximize" if lp.sense == pulp.LpMaximize else "minimize",
        "costs": [lp.objective.get(variable, 0) for variable in variables],
        "offset": lp.objective.constant,
        "lower": [variable.lowBound for variable in variables],
        "upper": [variable.upBound for variable in variables],
        "integers": [j for j, variable in enumerate(variables) if variable.cat == pulp.LpInteger],
        "variableNames": [variable.name for variable in variables],
        "rows": rows.fields(len(variables)),
        "sets": [
            {"type": kind, "variables": [column[variable] for variable in members], "weights": list(members.values())}
            for kind, sets in ((1, lp.sos1), (2, lp.sos2))
            for members in sets.values()
        ],
    }


def _assign(solution: Solution, variables: list[pulp.LpVariable], constraints: list[pulp.LpConstraint]) -> None:
    """What this solve has not found becomes None, so that nothing stays from an earlier one."""
    x, duals = solution.x, solution.duals
    for j, variable in enumerate(variables):
        variable.varValue = None if x is None else float(x[j])
        variable.dj = None if duals is None else float(duals.bounds[j])
    for i, constraint in enumerate(constraints):
        constraint.pi = None if duals is None else float(duals.rows[i])
        constraint.slack = None if x is None else -constraint.value()
