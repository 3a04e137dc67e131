"""What a run returns. A number that is not known is NaN."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from ._wire import Fields, Vector

Status: TypeAlias = Literal[
    "optimal",
    "near_optimal",
    "infeasible",
    "dual_infeasible",
    "unbounded",
    "time_limit",
    "iteration_limit",
    "interrupted",
    "numerical_failure",
]


@dataclass(frozen=True, eq=False)
class Result:
    """What every run reports."""

    details: Fields = field(repr=False)
    """Every field of the solution file, under its name there."""

    @property
    def status(self) -> Status:
        return cast(Status, self.details["status"])

    @property
    def objective(self) -> float:
        return self._number("objective")

    @property
    def gap(self) -> float:
        return self._number("gap")

    @property
    def method(self) -> str:
        return str(self.details["method"])

    @property
    def iterations(self) -> int:
        return cast(int, self.details.get("iterations") or 0)

    @property
    def seconds(self) -> float:
        return self._number("seconds")

    @property
    def warnings(self) -> list[str]:
        return cast(list[str], self.details.get("warnings", []))

    def __repr__(self) -> str:
        return f"{type(self).__name__}(status={self.status!r}, objective={self.objective!r}, gap={self.gap:.2g})"

    def _number(self, key: str) -> float:
        value = self.details.get(key)
        return float(value) if isinstance(value, int | float) else math.nan

    def _vector(self, key: str) -> Vector | None:
        return np.asarray(self.details[key], float) if key in self.details else None


class Minimum(Result):
    """The result of `minimize`."""

    @property
    def value(self) -> float:
        """The lowest value found."""
        return self.objective

    @property
    def point(self) -> Vector:
        return np.asarray(self.details["x"], float)

    @property
    def bound(self) -> float:
        """A true lower bound, or NaN."""
        return self._number("bound")

    @property
    def estimate(self) -> float:
        """The model's guess of the optimum, which may lie on either side."""
        return self._number("estimate")

    @property
    def oracle_calls(self) -> int:
        return cast(int, self.details.get("oracleCalls", 0))

    @property
    def primals(self) -> list[object] | None:
        """The recovered primal of each function, in the form in which its oracle gave them."""
        return cast(list[object] | None, self.details.get("primals"))


@dataclass(frozen=True, eq=False)
class Duals:
    """`bounds` and `rows` are the objective's rates of change with the active side. The rest lie in the dual cones."""

    bounds: Vector
    rows: Vector
    conic: Vector
    blocks: Sequence[Fields] = field(repr=False)
    """The multipliers of the semidefinite blocks as they are stored, which may be as factors."""

    def semidefinite(self, index: int) -> Vector:
        """The multiplier of one semidefinite block, as a whole matrix."""
        block = self.blocks[index]
        columns = np.asarray(block["values"], float).reshape(-1, cast(int, block["order"]))
        return columns.T @ columns if block["kind"] == "factor" else columns


class _WithPoint(Result):
    @property
    def x(self) -> Vector | None:
        """The best point, if there is one."""
        return self._vector("x")

    @property
    def values(self) -> dict[str, float]:
        """The entries of `x` by name. It is empty if the variables have no names."""
        x, names = self.x, cast(list[str] | None, self.details.get("variableNames"))
        return {} if x is None or names is None else dict(zip(names, x.tolist(), strict=True))


class Solution(_WithPoint):
    """The result of `solve`. `objective` is the value of `x`."""

    @property
    def bound(self) -> float:
        """The best value known on the other side of the optimum."""
        return self._number("bound")

    @property
    def duals(self) -> Duals | None:
        return self._duals("duals")

    @property
    def ray(self) -> Vector | None:
        """The direction that proves `unbounded` or `dual_infeasible`."""
        return self._vector("ray")

    @property
    def dual_ray(self) -> Duals | None:
        """The multipliers that prove `infeasible`."""
        return self._duals("dualRay")

    def _duals(self, key: str) -> Duals | None:
        fields = cast(Fields | None, self.details.get(key))
        if fields is None:
            return None
        bounds, rows, conic = (np.asarray(fields[part], float) for part in ("bounds", "rows", "conic"))
        return Duals(bounds, rows, conic, cast(list[Fields], fields["semidefinite"]))


class Decomposition(_WithPoint):
    """The result of `decompose`. `objective` is the bound, and `optimal` speaks of it alone."""

    @property
    def incumbent(self) -> float:
        """The value of `x`."""
        return self._number("incumbent")

    @property
    def fractional(self) -> Vector | None:
        """A convex combination of the blocks' solutions."""
        return self._vector("fractional")


class Cut(Result):
    """The result of `maxcut`. `objective` is the upper bound."""

    @property
    def incumbent(self) -> float:
        """The weight of the best cut."""
        return self._number("incumbent")

    @property
    def assignment(self) -> NDArray[np.int8]:
        """The side of each node, 1 or −1."""
        return np.asarray(self.details.get("assignment", []), np.int8)

    @property
    def certificate(self) -> str:
        """How the bound is known to hold: `proven`, `probabilistic` or `none`."""
        return str(self.details.get("certificate", "none"))
