"""JSON with NumPy arrays in it."""

import base64
import json
from collections.abc import Mapping
from typing import Protocol, TypeAlias, cast, runtime_checkable

import numpy as np
from numpy.typing import NDArray

Vector: TypeAlias = NDArray[np.float64]
Fields: TypeAlias = Mapping[str, object]


class Triplets(Protocol):
    shape: tuple[int, int]
    row: NDArray[np.int32]
    col: NDArray[np.int32]
    data: Vector


@runtime_checkable
class Sparse(Protocol):
    """A sparse matrix of SciPy, which this package does not need."""

    def tocoo(self) -> Triplets: ...
    def toarray(self) -> Vector: ...
    def dot(self, other: Vector, /) -> Vector: ...


def packed(numbers: object) -> Fields:
    """A list of numbers as its bytes, which is exact and far faster than its digits."""
    return {"base64": base64.b64encode(np.asarray(numbers, "<f8").tobytes()).decode()}


def dumps(message: Fields | list[object]) -> str:
    return json.dumps(message, default=_plain)


def loads(line: bytes) -> Fields:
    return cast(Fields, json.loads(line, object_hook=_unpacked))


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, range):
        return list(value)
    if isinstance(value, Sparse):
        matrix = value.tocoo()
        rows, columns = matrix.shape
        entries = {"rowIndices": matrix.row, "columnIndices": matrix.col, "values": np.asarray(matrix.data, float)}
        return {"rows": rows, "columns": columns, **entries}
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "__array__"):
        return np.asarray(value)
    raise TypeError(f"Expected numbers, an array or a sparse matrix, but got a {type(value).__name__}.")


def _unpacked(fields: Fields) -> object:
    text = fields.get("base64")
    return np.frombuffer(bytearray(base64.b64decode(text)), "<f8") if isinstance(text, str) else fields
