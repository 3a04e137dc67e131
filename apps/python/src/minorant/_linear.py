"""Collects the rows of a model from a modelling tool, one at a time."""

import math
from collections.abc import Iterable

from ._wire import Fields


class Rows:
    def __init__(self) -> None:
        self._row_indices: list[int] = []
        self._column_indices: list[int] = []
        self._values: list[float] = []
        self._lower: list[float] = []
        self._upper: list[float] = []

    def append(self, terms: Iterable[tuple[int, float]], lower: float | None, upper: float | None) -> None:
        for column, value in terms:
            self._row_indices.append(len(self._lower))
            self._column_indices.append(column)
            self._values.append(value)
        self._lower.append(-math.inf if lower is None else lower)
        self._upper.append(math.inf if upper is None else upper)

    def fields(self, columns: int) -> Fields:
        """The key `rows` of a JSON problem."""
        entries = {"rowIndices": self._row_indices, "columnIndices": self._column_indices, "values": self._values}
        matrix = {"rows": len(self._lower), "columns": columns, **entries}
        return {"matrix": matrix, "lower": self._lower, "upper": self._upper}
