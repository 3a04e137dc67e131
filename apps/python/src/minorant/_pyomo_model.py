"""A Pyomo model as a JSON problem."""

from collections import defaultdict
from collections.abc import Iterable

from pyomo.core import Block, Constraint, Objective, SOSConstraint, Var, maximize, value
from pyomo.core.base.component import ComponentData
from pyomo.repn import StandardRepn, generate_standard_repn

from ._errors import InputError
from ._linear import Rows
from ._wire import Fields

_UNDERSTOOD = {"Block", "Constraint", "Objective", "SOSConstraint"}
_PASSIVE = {"Suffix", "Var", "BooleanVar", "Param", "Expression", "Set", "RangeSet", "SetOf", "Port", "ContinuousSet"}


class Translation:
    """The columns are the variables that the model uses and that are not fixed, in the order of their first use."""

    def __init__(self, model: Block) -> None:
        # A disjunction or a logical constraint that was passed over would give the answer to another problem.
        for kind in model.collect_ctypes(active=True, descend_into=True):
            if kind.__name__ not in _UNDERSTOOD | _PASSIVE and not kind.__name__.startswith("Build"):
                raise InputError(f"The model has an active {kind.__name__}. Transform it into constraints first.")
        objectives = list(model.component_data_objects(Objective, active=True))
        if len(objectives) > 1:
            raise InputError(f"The model has {len(objectives)} active objectives, and may have only one.")
        self.objective: Objective | None = objectives[0] if objectives else None
        self.constraints: list[Constraint] = list(model.component_data_objects(Constraint, active=True))
        self.variables: list[Var] = []
        self._columns: dict[int, int] = {}
        self.problem = self._translate(model)

    def rows_of(self, blocks: Iterable[Block]) -> list[list[int]]:
        """The rows of each block that has some, with those of the blocks inside it."""
        row = {id(constraint): i for i, constraint in enumerate(self.constraints)}
        groups = [[row[id(c)] for c in block.component_data_objects(Constraint) if id(c) in row] for block in blocks]
        return [group for group in groups if group]

    def _translate(self, model: Block) -> Fields:
        cost = _expand(self.objective, 0 if self.objective is None else self.objective.expr)
        costs, curvature = dict(self._linear(cost)), self._quadratic(cost)
        rows, quadratic_rows = Rows(), []
        for i, constraint in enumerate(self.constraints):
            body = _expand(constraint, constraint.body)
            lower, upper = (None if side is None else side - body.constant for side in (constraint.lb, constraint.ub))
            rows.append(self._linear(body), lower, upper)
            if body.quadratic_vars:
                first, second, values = self._quadratic(body)
                quadratic_rows.append({"row": i, "first": first, "second": second, "values": values})
        sets = [self._set(members) for members in model.component_data_objects(SOSConstraint, active=True)]
        variables, count = self.variables, len(self.variables)
        for variable in variables:
            if not (variable.is_continuous() or variable.is_integer()):
                raise InputError(f"The domain of {variable.name} is neither an interval nor a range of integers.")
        triplets = dict(zip(("rowIndices", "columnIndices", "values"), curvature, strict=True))
        return {
            "sense": "maximize" if self.objective is not None and self.objective.sense == maximize else "minimize",
            "costs": [costs.get(j, 0) for j in range(count)],
            "offset": cost.constant,
            "quadratic": {"rows": count, "columns": count, **triplets} if cost.quadratic_vars else None,
            "lower": [value(variable) if variable.fixed else variable.lb for variable in variables],
            "upper": [value(variable) if variable.fixed else variable.ub for variable in variables],
            "integers": [j for j, variable in enumerate(variables) if variable.is_integer()],
            "rows": {**rows.fields(count), "quadratic": quadratic_rows},
            "sets": sets,
        }

    def _column(self, variable: Var) -> int:
        column = self._columns.setdefault(id(variable), len(self.variables))
        if column == len(self.variables):
            self.variables.append(variable)
        return column

    def _linear(self, terms: StandardRepn) -> Iterable[tuple[int, float]]:
        return zip(map(self._column, terms.linear_vars), terms.linear_coefs, strict=True)

    def _quadratic(self, terms: StandardRepn) -> tuple[list[int], list[int], list[float]]:
        """The lower triangle of Q in x'Qx/2."""
        entries: defaultdict[tuple[int, int], float] = defaultdict(float)
        for pair, coefficient in zip(terms.quadratic_vars, terms.quadratic_coefs, strict=True):
            j, i = sorted(map(self._column, pair))
            entries[i, j] += 2 * coefficient if i == j else coefficient
        return [i for i, _ in entries], [j for _, j in entries], list(entries.values())

    def _set(self, members: SOSConstraint) -> Fields:
        """A fixed member stays a column, because it decides which others are neighbours."""
        items = list(members.get_items())
        variables = [self._column(variable) for variable, _ in items]
        return {"type": members.level, "variables": variables, "weights": [value(weight) for _, weight in items]}


def _expand(owner: ComponentData, expression: object) -> StandardRepn:
    terms = generate_standard_repn(expression, quadratic=True)
    if terms.nonlinear_expr is not None:
        raise InputError(f"{owner.name} is neither linear nor quadratic.")
    return terms
