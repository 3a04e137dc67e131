from collections.abc import Hashable, Mapping
from typing import cast

import numpy as np

from ._wire import Fields, packed


class Layout:
    """The form of one function's primals. They travel as flat lists, and their combination gets the form back."""

    def __init__(self) -> None:
        self._form: tuple[int, ...] | type[object] | None = None
        self._parts: dict[Hashable, tuple[str, Layout]] = {}

    def flatten(self, primal: object) -> object:
        if isinstance(primal, Mapping):
            self._require(dict)
            return dict(self._flatten_part(key, part) for key, part in primal.items())
        if isinstance(primal, tuple):
            self._require(tuple)
            return dict(self._flatten_part(key, part) for key, part in enumerate(primal))
        try:
            numbers = np.asarray(primal, float)
        except (TypeError, ValueError) as error:
            raise TypeError("A primal must be a number, an array, or a tuple or a dict of these.") from error
        self._require(numbers.shape)
        return packed(numbers) if numbers.ndim else float(numbers)

    def restore(self, flat: object) -> object:
        if flat is None or self._form is None:
            return flat
        if isinstance(self._form, tuple):
            return np.asarray(flat, float).reshape(self._form) if self._form else float(cast(float, flat))
        fields = cast(Fields, flat)
        parts = {key: layout.restore(fields[name]) for key, (name, layout) in self._parts.items() if name in fields}
        return parts if self._form is dict else tuple(parts.values())

    def _flatten_part(self, key: Hashable, part: object) -> tuple[str, object]:
        if key not in self._parts:
            self._parts[key] = (str(len(self._parts)), Layout())
        name, layout = self._parts[key]
        return name, layout.flatten(part)

    def _require(self, form: tuple[int, ...] | type[object]) -> None:
        if self._form not in (None, form):
            raise TypeError(f"The primals of a function must have one shape, but it was {self._form} and is {form}.")
        self._form = form
