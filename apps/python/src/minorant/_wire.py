"""JSON with NumPy arrays in it, and the messages of the command `serve`, which are described in its source."""

import io
import json
from collections.abc import Mapping
from dataclasses import dataclass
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


@dataclass(frozen=True)
class Packed:
    """A list of numbers that travels as its bytes, which is exact and far faster than its digits."""

    data: bytes


def packed(numbers: object) -> Packed:
    """It is a copy, because an oracle may write its next answer into the same array."""
    return Packed(real(numbers).tobytes())


def real(numbers: object) -> Vector:
    array = np.asarray(numbers)
    if array.dtype.kind == "c":
        raise TypeError("Expected real numbers, but got complex ones.")
    return array.astype("<f8", copy=False)


def dumps(fields: Fields) -> str:
    return json.dumps(fields, default=_plain)


def format_message(message: Fields | list[object]) -> bytes:
    pieces: list[bytes] = []
    count = 0

    def place(value: object) -> object:
        nonlocal count
        if not isinstance(value, Packed):
            return _plain(value)
        pieces.append(value.data)
        start, count = count, count + len(value.data) // 8
        return {"doubles": [start, count]}

    text = json.dumps(message, default=place)
    return b"".join([f"{count} {text}\n".encode(), *pieces])


def read_message(stream: io.BufferedIOBase) -> Fields | None:
    """Returns None if the stream ends first."""
    line = stream.readline()
    if not line.endswith(b"\n"):
        return None
    count, _, text = line.partition(b" ")
    if not count.isdigit():
        raise ValueError(f"{line!r:.80}")
    doubles = np.empty(int(count), "<f8")
    if stream.readinto(doubles.data) < doubles.nbytes:
        return None

    def fill(fields: Fields) -> object:
        span = fields.get("doubles")
        return doubles[slice(*span)] if isinstance(span, list) else fields

    return cast(Fields, json.loads(text, object_hook=fill))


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
