import contextlib
import inspect
import math
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal, Protocol, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

from ._errors import InputError, OracleError
from ._primals import Layout
from ._results import Minimum
from ._run import run
from ._wire import Fields, Sparse, Vector, packed, real

Subgradient: TypeAlias = ArrayLike | Mapping[int, float] | Sparse
Matrix: TypeAlias = ArrayLike | Sparse


@dataclass(frozen=True)
class Outside:
    """The answer at a point outside the domain, on which `value + subgradient @ (y - point) <= 0`."""

    value: float
    subgradient: Subgradient
    primal: object = None


Minorant: TypeAlias = tuple[float, Subgradient] | tuple[float, Subgradient, object]
Answer: TypeAlias = Minorant | Sequence[Minorant] | Outside | float


class _Hinted(Protocol):
    def __call__(self, point: Vector, /, *, relative_precision: float, null_step_bound: float) -> Answer: ...


Evaluate: TypeAlias = Callable[[Vector], Answer] | _Hinted


@dataclass(frozen=True)
class Function:
    """A function of a sum. Its arguments are `y[indices] + offset`, or `matrix @ y + offset`."""

    evaluate: Evaluate | None = None
    """It may be left out where `evaluate_all` answers."""
    _: KW_ONLY
    indices: ArrayLike | None = None
    matrix: Matrix | None = None
    offset: ArrayLike | None = None
    factor: float = 1
    task: Literal["objective", "constantPenalty", "adaptivePenalty"] = "objective"
    name: str | None = None
    inexact: bool = False
    costly: bool = False


def minimize(
    functions: Evaluate | Function | Iterable[Evaluate | Function],
    dimension: int | None = None,
    *,
    lower: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    start: ArrayLike | None = None,
    costs: ArrayLike | None = None,
    offset: float = 0,
    rows: tuple[Matrix, ArrayLike | None, ArrayLike | None] | None = None,
    evaluate_all: Callable[[Vector], Iterable[Answer]] | None = None,
    **options: object,
) -> Minimum:
    """Minimises `costs @ y + offset` plus a convex function, or a sum of them, by the bundle method.

    A function takes an array and returns `(value, subgradient)`, `(value, subgradient, primal)`, a list of several
    such minorants, or `Outside`. `rows` is `(matrix, lower, upper)`. `evaluate_all` answers for all functions at once.
    `options` are those of the command line, such as `tolerance`, `time_limit` and `max_oracle_calls`.
    """
    listed = [functions] if callable(functions) or isinstance(functions, Function) else functions
    parts = [f if isinstance(f, Function) else Function(f) for f in listed]
    if evaluate_all is None and not all(callable(f.evaluate) for f in parts):
        raise InputError("Each function must be callable, unless evaluate_all answers for it.")
    if options.get("threads") not in (None, 1) or options.get("redis"):
        raise InputError("Python functions run in this process. Share them out in evaluate_all, or write a command.")
    if dimension is None:
        dimension = next((np.size(v) for v in (start, lower, upper, costs) if v is not None and np.ndim(v)), None)
    if dimension is None:
        raise InputError("Give the dimension, or an array as the start.")
    terms = [_Term(f, dimension) for f in parts]
    variables = {"dimension": operator.index(dimension), "lower": lower, "upper": upper, "start": start}
    linear_rows = rows and dict(zip(("matrix", "lower", "upper"), rows, strict=True))
    oracle = _Sum({**variables, "costs": costs, "offset": offset, "rows": linear_rows}, terms, evaluate_all)
    solution = run(["minimize"], options, {}, oracle)
    if "message" in solution:
        error = OracleError(solution["message"])
        oracle.blame(error, solution)
        raise error
    return oracle.result(solution)


class _Term:
    def __init__(self, function: Function, dimension: int) -> None:
        self.function = function
        self.layout = Layout()
        self._indices = None if function.indices is None else np.asarray(function.indices)
        if self._indices is not None and self._indices.dtype == bool:
            self._indices = np.flatnonzero(self._indices)
        matrix = function.matrix
        self._matrix = matrix if matrix is None or isinstance(matrix, Sparse) else np.asarray(matrix, float)
        selection = self._indices if self._matrix is None else self._matrix
        self._arguments = (dimension,) if selection is None else np.shape(cast(ArrayLike, selection))[:1]
        self._wanted: set[str] = set()
        # A function in C may have no signature.
        with contextlib.suppress(TypeError, ValueError):
            self._wanted = set(inspect.signature(cast(Evaluate, function.evaluate)).parameters)

    def statement(self) -> Fields:
        f = self.function
        transform = {"indices": self._indices, "matrix": self._matrix, "offset": f.offset}
        has_transform = any(part is not None for part in transform.values())
        options = {"factor": f.factor, "task": f.task, "name": f.name, "inexact": f.inexact, "costly": f.costly}
        return {**options, "transform": transform if has_transform else None}

    def evaluate(self, point: Vector, precision: float, bound: float | None) -> Answer:
        if self._matrix is not None:
            arguments = self._matrix.dot(point)
        else:
            arguments = point.copy() if self._indices is None else point[self._indices.astype(np.intp, copy=False)]
        if self.function.offset is not None:
            arguments += np.asarray(self.function.offset, float)
        hints = {"relative_precision": precision, "null_step_bound": math.inf if bound is None else bound}
        wanted = {name: hint for name, hint in hints.items() if name in self._wanted}
        return cast(_Hinted, self.function.evaluate)(arguments, **wanted)

    def encode(self, answer: object) -> Fields:
        if isinstance(answer, Outside):
            return {"constraint": self._encode_minorant((answer.value, answer.subgradient, answer.primal))}
        if isinstance(answer, float) and answer == math.inf:
            return {"value": answer}
        if isinstance(answer, list | tuple) and answer and isinstance(answer[0], list | tuple):
            return {"minorants": [self._encode_minorant(minorant) for minorant in answer]}
        return self._encode_minorant(answer)

    def _encode_minorant(self, minorant: object) -> Fields:
        if not isinstance(minorant, list | tuple) or len(minorant) not in (2, 3) or np.size(minorant[0]) != 1:
            raise TypeError(f"An oracle must return (value, subgradient), but it returned {minorant!r:.80}.")
        value, subgradient, primal = (*minorant, None)[:3]
        fields = {"value": real(value).item(), "subgradient": self._encode_subgradient(subgradient)}
        return fields if primal is None else {**fields, "primal": self.layout.flatten(primal)}

    def _encode_subgradient(self, subgradient: object) -> object:
        if isinstance(subgradient, Mapping):
            return {"indices": packed(list(subgradient)), "values": packed(list(subgradient.values()))}
        # Checking a protocol is slow, and most subgradients are arrays.
        if isinstance(subgradient, np.ndarray) or not isinstance(subgradient, Sparse):
            return None if subgradient is None else packed(subgradient)
        entries = subgradient.tocoo()
        if (math.prod(entries.shape),) != self._arguments:
            # Only from a dense list can the solver tell that the length is wrong.
            return packed(subgradient.toarray())
        indices, places = np.unique(entries.row * float(entries.shape[-1]) + entries.col, return_inverse=True)
        return {"indices": packed(indices), "values": packed(np.bincount(places, real(entries.data)))}


@dataclass
class _Sum:
    variables: Fields
    terms: list[_Term]
    evaluate_all: Callable[[Vector], Iterable[Answer]] | None

    def statement(self) -> Fields:
        functions = [term.statement() for term in self.terms]
        return {"protocolVersion": 1, **self.variables, "functions": functions}

    def answer(self, request: Fields) -> list[object]:
        point, asked = cast(Vector, request["point"]), cast(list[int], request["functions"])
        if self.evaluate_all:
            # Each answer is encoded at once, because the next may be written into the same arrays.
            answers = iter(self.evaluate_all(point))
            encoded = [term.encode(answer) for term, answer in zip(self.terms, answers, strict=False)]
            if len(encoded) < len(self.terms) or next(answers, None) is not None:
                raise TypeError(f"evaluate_all must return an answer for each of the {len(self.terms)} functions.")
            return [encoded[k] for k in asked]
        precision = cast(float, request["relativePrecision"])
        calls = zip((self.terms[k] for k in asked), cast(list[float | None], request["nullStepBounds"]), strict=True)
        return [term.encode(term.evaluate(point, precision, bound)) for term, bound in calls]

    def result(self, solution: Fields) -> Minimum:
        flat = cast(list[object] | None, solution.get("primals"))
        primals = flat and [term.layout.restore(primal) for term, primal in zip(self.terms, flat, strict=True)]
        return Minimum({**solution, "primals": primals})

    def blame(self, error: Exception, solution: Fields | None) -> None:
        has_point = solution is not None and math.isfinite(Minimum(solution).value)
        vars(error)["minorant_result"] = self.result(solution) if solution and has_point else None
