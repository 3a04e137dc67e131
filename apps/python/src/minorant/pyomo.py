"""A solver for Pyomo. Importing this module registers it: `SolverFactory("minorant").solve(model)`."""

import math
from collections.abc import Iterable, Mapping
from typing import Literal, Self, cast

from pyomo.common.collections import Bunch
from pyomo.core import Block, SymbolMap, maximize, minimize
from pyomo.opt import SolutionStatus, SolverFactory, SolverResults, SolverStatus, TerminationCondition

from ._errors import InputError
from ._node import find_node, is_available
from ._pyomo_model import Translation
from ._results import Decomposition, Solution
from ._solve import decompose, solve

__all__ = ["Minorant"]

_ENDINGS = {
    "optimal": (SolverStatus.ok, TerminationCondition.optimal),
    "near_optimal": (SolverStatus.ok, TerminationCondition.feasible),
    "infeasible": (SolverStatus.warning, TerminationCondition.infeasible),
    "unbounded": (SolverStatus.warning, TerminationCondition.unbounded),
    "dual_infeasible": (SolverStatus.warning, TerminationCondition.infeasibleOrUnbounded),
    "time_limit": (SolverStatus.aborted, TerminationCondition.maxTimeLimit),
    "iteration_limit": (SolverStatus.aborted, TerminationCondition.maxIterations),
    "interrupted": (SolverStatus.aborted, TerminationCondition.userInterrupt),
    "numerical_failure": (SolverStatus.error, TerminationCondition.solverFailure),
}
_DECOMPOSITION_TOLERANCE = 1e-6


class Minorant:
    """`options` are those of `minorant.solve`. After a solve, `result` is what that or `decompose` returned."""

    name = "minorant"

    def __init__(self, options: Mapping[str, object] | None = None, **others: object) -> None:
        self.options = Bunch(**{**(options or {}), **others})
        self.result: Solution | Decomposition | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def available(self, exception_flag: bool = False) -> bool:
        return bool(find_node()) if exception_flag else is_available()

    def license_is_valid(self) -> bool:
        return True

    def warm_start_capable(self) -> bool:
        return True

    def solve(
        self,
        model: Block,
        *,
        blocks: Iterable[Block] | Literal["auto"] | bool = False,
        tee: bool = False,
        timelimit: float | None = None,
        warmstart: bool = False,
        load_solutions: bool = True,
        options: Mapping[str, object] | None = None,
        **others: object,
    ) -> SolverResults:
        """`blocks` asks for a decomposition: into these blocks, the model's own if True, or those that "auto" finds."""
        translation = Translation(model)
        settings = {"verbose": tee, "time_limit": timelimit, **self.options, **(options or {}), **others}
        # Pyomo's own programs pass these to every solver, but they speak of files that this one does not write.
        settings |= {"keepfiles": None, "symbolic_solver_labels": None}
        if blocks is False or blocks is None:
            guess = [math.nan if variable.value is None else variable.value for variable in translation.variables]
            self.result = solve(translation.problem, start=guess if warmstart else None, **settings)
        else:
            rows = blocks if isinstance(blocks, str) else translation.rows_of(_members(model, blocks))
            if not rows:
                raise InputError('No block has an active constraint. Pass blocks="auto" to have blocks found.')
            self.result = decompose(translation.problem, blocks=rows, **settings)
        results = _results_of(self.result, translation)
        if load_solutions and len(results.solution) > 0:
            model.solutions.load_from(results)
            results.solution.clear()
        return results


SolverFactory.register(Minorant.name, doc="The convex optimiser Minorant")(Minorant)


def _members(model: Block, blocks: Iterable[Block] | Literal[True]) -> list[Block]:
    if blocks is True:
        return list(model.component_data_objects(Block, active=True, descend_into=False))
    listed = [cast(Block, blocks)] if hasattr(blocks, "is_indexed") else blocks
    return [member for block in listed for member in (block.values() if block.is_indexed() else [block])]


def _results_of(result: Solution | Decomposition, translation: Translation) -> SolverResults:
    results = SolverResults()
    status, condition = _ENDINGS[result.status]
    if isinstance(result, Solution):
        value, bound = result.objective, result.bound
    else:
        value, bound = result.incumbent, result.objective
        # Here `optimal` speaks of the bound, and Pyomo's speaks of the solution.
        tolerance = cast(float, result.details.get("tolerance", _DECOMPOSITION_TOLERANCE))
        if status == SolverStatus.ok and not result.gap <= tolerance:
            condition = TerminationCondition.noSolution if result.x is None else TerminationCondition.feasible
    results.solver.name, results.solver.wallclock_time = Minorant.name, result.seconds
    results.solver.status, results.solver.termination_condition = status, condition
    results.solver.message = " ".join([f"The status is {result.status}.", *result.warnings])
    is_maximized = translation.problem["sense"] == "maximize"
    lower, upper = (value, bound) if is_maximized else (bound, value)
    results.problem.sense = maximize if is_maximized else minimize
    results.problem.lower_bound = -math.inf if math.isnan(lower) else lower
    results.problem.upper_bound = math.inf if math.isnan(upper) else upper
    results.problem.number_of_variables = len(translation.variables)
    results.problem.number_of_constraints = len(translation.constraints)
    if result.x is not None and status in (SolverStatus.ok, SolverStatus.aborted):
        _add_solution(results, result.x.tolist(), result, translation)
    return results


def _add_solution(
    results: SolverResults, x: list[float], result: Solution | Decomposition, translation: Translation
) -> None:
    """Pyomo hands the entries `Dual` and `Rc` to the model's suffixes of those names."""
    solution = results.solution.add()
    is_optimal = results.solver.termination_condition == TerminationCondition.optimal
    solution.status = SolutionStatus.optimal if is_optimal else SolutionStatus.bestSoFar
    solution.gap = result.gap
    symbols = results._smap = SymbolMap()
    duals = result.duals if isinstance(result, Solution) else None
    for j, variable in enumerate(translation.variables):
        symbols.addSymbol(variable, f"x{j}")
        solution.variable[f"x{j}"] = {"Value": x[j], **({"Rc": float(duals.bounds[j])} if duals else {})}
    for i, dual in enumerate(duals.rows.tolist() if duals else []):
        symbols.addSymbol(translation.constraints[i], f"c{i}")
        solution.constraint[f"c{i}"] = {"Dual": dual}
